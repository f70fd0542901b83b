"""An action as people send it, and the checks that a sentence must pass to take it."""

import re
from collections.abc import Sequence

from msgspec import Struct

from treeproof.decisions.records import CELL, WIDE_CELL, StoredRevision
from treeproof.errors import InputError, quote
from treeproof.formats.conll.corrections import obstacle
from treeproof.review.stored.history import AGREE, History, Step, WordChoice, edited
from treeproof.review.stored.sentences import (
    WHOLE_SENTENCE,
    StoredSentence,
    annotation_of,
    other_cells_of,
    tags_of,
)
from treeproof.trees.corrections import Correction
from treeproof.trees.tree import Tree


class SentenceChoices(Struct):
    sentence: int
    version: int
    words: list[WordChoice]


class GroupChoice(Struct):
    group: str
    version: int
    verdict: str
    phrase: int | None = None


class Action(Struct):
    """Decisions that are saved, and undone, all together. This lets two words change places."""

    author: str
    sentences: list[SentenceChoices] = []
    groups: list[GroupChoice] = []


def normalised(
    sentence: StoredSentence, history: History, choices: Sequence[WordChoice]
) -> list[WordChoice]:
    """Check the choices, and return them as they are stored.

    Each stored revision is complete, and is relative to the uploaded sentence, not to earlier
    steps.
    """
    if len({choice.word for choice in choices}) < len(choices):
        raise InputError("A word is named twice. Give one decision for each.")
    found = [_normalised(sentence, history, choice) for choice in choices]
    if cause := obstacle_to(sentence, history, found):
        raise InputError(
            f"The change would {cause}.", sentence.places[0].line, sentence.places[0].file
        )
    return found


def obstacle_to(
    sentence: StoredSentence, history: History, choices: list[WordChoice]
) -> str | None:
    """Say how these choices would break the tree, or return None if they would not."""
    revisions = History(steps=[*history.steps, Step("", "", "", choices)]).revisions()
    arcs = {word: each.arc(word) for word, each in revisions.items()}
    chosen = [arcs[each.word] for each in choices if each.revision]
    return obstacle(sentence.uploaded, arcs.values()) or _misplaced_root(sentence.tree, chosen)


def _misplaced_root(tree: Tree, arcs: Sequence[Correction]) -> str | None:
    """Check the label `root`, but only if the sentence uses it. Some schemes allow any label."""
    uploaded = [*zip(tree.heads, tree.deprels, strict=True)]
    if any(not head and label.lower() != "root" for head, label in uploaded):
        return None
    for arc in arcs:
        if arc.changes(tree) and bool(arc.head) == (arc.value.lower() == "root"):
            if arc.head:
                return f"label word {arc.word} as the root while it has a head"
            return f"label the root as {quote(arc.value)} while it has no head"
    return None


def _normalised(sentence: StoredSentence, history: History, choice: WordChoice) -> WordChoice:
    word, tree = choice.word, sentence.tree
    is_whole = any(item.word == WHOLE_SENTENCE == word for item in sentence.items)
    if not (0 < word <= len(tree) or is_whole):
        raise InputError(f"Sentence {sentence.number} has no word {word}. It has 1 to {len(tree)}.")
    if choice.decision in ("keep", "skip", AGREE):
        if choice.revision:
            raise InputError(f"The decision {choice.decision} takes no revision. Leave it out.")
        if choice.decision == AGREE and not history.is_decided(word):
            raise InputError(
                f"Nobody has decided on word {word}, so there is nothing to agree with."
            )
        return choice
    if is_whole:
        raise InputError("Word 0 stands for the whole sentence, which is kept or skipped.")
    wanted = choice.revision or _suggestion(sentence, history, choice)
    now = edited(sentence, history)
    tag, cells = wanted.tag or tags_of(now)[word - 1], _other_cells(sentence, now, word, wanted)
    if (wanted.head, wanted.deprel, tag) == annotation_of(tree, word) and not cells:
        return WordChoice(word, "keep")
    if wanted.tag and set(tags_of(tree)) == {"_"}:
        raise InputError("The sentence has no tags to change. Tag the file first.")
    revision = StoredRevision(
        wanted.head, wanted.deprel, None if tag == tags_of(tree)[word - 1] else tag, **cells
    )
    for cell in filter(None, [revision.deprel, revision.tag]):
        if not re.match(CELL, cell):
            raise InputError(f"{quote(cell)} cannot stand in a cell. Leave out spaces and quotes.")
    return WordChoice(word, choice.decision, revision)


def _other_cells(
    sentence: StoredSentence, now: Tree, word: int, wanted: StoredRevision
) -> dict[str, str]:
    """Return those that will differ from the uploaded ones. Earlier changes stay."""
    uploaded = other_cells_of(sentence.tree, word)
    cells = other_cells_of(now, word) | wanted.other_cells
    changed = {column: value for column, value in cells.items() if value != uploaded.get(column)}
    for column, value in changed.items():
        if column not in uploaded or not sentence.has(column):
            raise InputError(f"The file has no {column.upper()} to change. Save it as CoNLL-U.")
        if not re.match(WIDE_CELL, value) or (column != "lemma" and " " in value):
            raise InputError(f"{quote(value)} cannot stand in {column.upper()}. Leave out spaces.")
    return {str(column): value for column, value in changed.items()}


def _suggestion(sentence: StoredSentence, history: History, choice: WordChoice) -> StoredRevision:
    finding = (history.scores or sentence.scores).finding(choice.word)
    if choice.decision == "accept" and finding and (wanted := finding.suggestion):
        return wanted.revision
    lack = "has no suggestion to accept" if choice.decision == "accept" else "is to change"
    raise InputError(f"Word {choice.word} {lack}. Give a revision, with its head and deprel.")
