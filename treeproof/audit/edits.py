"""Changes to one sentence, each allowed only if the tree is still valid after it."""

from dataclasses import replace

from treeproof.audit.ud_rules import UdRules
from treeproof.errors import Remark, quote
from treeproof.formats.conll.converting import plain_conllu
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.conll.writer import Draft
from treeproof.trees.structure import find_cycle

# By the id of the word: its new head and label.
Arcs = dict[int, tuple[int, str]]


def obstacle(sentence: Sentence, arcs: Arcs, rules: UdRules | None = None) -> str | None:
    """Why these arcs cannot be had together, as what they would do."""
    heads = list(sentence.heads)
    for word, (head, _) in arcs.items():
        if not 0 <= head <= len(heads):
            return f"name head {head} in a sentence of {len(heads)} words"
        heads[word - 1] = head
    if heads.count(0) > list(sentence.heads).count(0):
        return "add a second root"
    if find_cycle(heads):
        return "close a cycle"
    if rules:
        plain = replace(sentence, passage=plain_conllu(sentence), first_id=1)
        if rule := rules.new_error(plain.passage, drafted(plain, arcs)[0].lines):
            return f"make the UD validator fail with {quote(rule)}"
    return None


def drafted(sentence: Sentence, arcs: Arcs) -> tuple[Draft, list[Remark]]:
    """With the edges in DEPS that could not be kept in step for certain."""
    draft = Draft(sentence)
    return draft, [doubt for word in sorted(arcs) for doubt in draft.reattach(word, *arcs[word])]
