"""The kinds of findings. Users keep their ids, which hash these texts, so never reword one."""

from collections.abc import Sequence

from treeproof.audit.findings import digest
from treeproof.trees.corrections import AuditedColumn, Correction, cells_of
from treeproof.trees.features import features_of
from treeproof.trees.tree import Tree, base_label


def kind_id(description: str) -> str:
    return "k-" + digest(description, 8)


def describe_kind(
    tree: Tree,
    word: int,
    column: AuditedColumn,
    new: Correction | None,
    rules: Sequence[str],
    depth: str,
) -> str:
    """A kind is one broken rule or one change of value, whatever the words and their tags."""
    old = cells_of(tree, column)[word - 1]
    if rules:
        return f"The rule {rules[0]}"
    if not new:
        return (
            f"{base_label(old, depth) if column == 'arc' else column.upper()}, with no suggestion"
        )
    if column == "arc":
        old, label = base_label(old, depth), base_label(new.value, depth)
        if new.head == tree.heads[word - 1]:
            return f"{old}, to become {label}"
        return f"{old}, to move" if label == old else f"{old}, to move and take another label"
    if column == "lemma":
        return f"LEMMA, to change {'in case' if old.lower() == new.value.lower() else 'in letters'}"
    if column == "feats":
        before, after = features_of(old), features_of(new.value)
        names = sorted(name for name in {*before, *after} if before.get(name) != after.get(name))
        return "FEATS, to " + " and ".join(
            f"{'add' if name not in before else 'change' if name in after else 'drop'} {name}"
            for name in names or ["order"]
        )
    return f"{'' if column == 'subtype' else column.upper() + ' '}{old}, to become {new.value}"


def describe_narrow_kind(
    tree: Tree, pos: str, word: int, new: Correction | None, rules: Sequence[str]
) -> str:
    """Describe the change to an arc with the tags at both its ends."""
    tags, head, deprel = tree.tags(pos), tree.heads[word - 1], tree.deprels[word - 1]

    def arc(head: int, deprel: str) -> str:
        side = "left" if head < word else "right"
        return (
            f"{deprel} of {tags[head - 1]} on its {side}" if head else f"{deprel} of the sentence"
        )

    given = f"{rules[0]}: {deprel}" if rules else f"{tags[word - 1]} as {arc(head, deprel)}"
    if not new or new.head is None:
        return f"{given}, with no suggestion"
    if new.head == head:
        return f"{given}, to become {new.value}"
    return f"{given}, to move and be {arc(new.head, new.value)}"
