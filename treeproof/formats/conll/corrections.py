"""Validating corrections, and writing them into a sentence's lines.

`repair`, `apply` and a review's export all write through this module. Only the corrected cells
change, and the edge in DEPS that mirrors a corrected arc. Every other byte stays.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice
from operator import attrgetter
from typing import NamedTuple, Protocol

from treeproof.errors import InputError, Remark, quote
from treeproof.formats.conll.converting import plain_conllu
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import Correction, corrected
from treeproof.trees.structure import reattachment_fault

_HEAD_OF_EDGE = re.compile(r"[0-9]*").match
_MOST_PAIRS = 50


class Validator(Protocol):
    """The UD validator, which is an optional dependency."""

    def new_error(self, raw: RawSentence, lines: list[str], /) -> str | None:
        """Return a rule that the sentence keeps, and that it would break with these lines."""


class CorrectedSentence(NamedTuple):
    editor: SentenceEditor
    # For each reattached word, the edges in DEPS that may be out of date and were left alone.
    warnings_by_word: dict[int, list[Remark]]

    @property
    def warnings(self) -> list[Remark]:
        return [*chain.from_iterable(self.warnings_by_word.values())]


def obstacle(
    sentence: Sentence, corrections: Collection[Correction], validator: Validator | None = None
) -> str | None:
    """Say why these corrections cannot be made together, or return None if they can.

    The answer completes the sentence "The change would …".
    """
    new_heads = {each.word: each.head for each in corrections if each.head is not None}
    if fault := reattachment_fault(sentence.heads, new_heads):
        return fault
    for each in corrections:
        if each.column != "arc" and each.column.upper() not in sentence.raw.layout.columns:
            return f"set {each.column.upper()} in a file that has no such column"
    if validator:
        lines = as_corrected_conllu(sentence, corrections).raw.lines
        if rule := validator.new_error(plain_conllu(sentence), lines):
            return f"make the UD validator fail with {quote(rule)}"
    return None


def obstacles(
    sentence: Sentence, changes: Sequence[Sequence[Correction]], validator: Validator | None
) -> dict[int, str]:
    """Return the `obstacle` to each of the changes that must be left out, by its position.

    They are tried all at once, then singly, and then in pairs, since two words that change places
    are only valid together.
    """

    def fault(numbers: Iterable[int]) -> str | None:
        return obstacle(sentence, [each for n in numbers for each in changes[n]], validator)

    if not changes or not fault(range(len(changes))):
        return {}
    allowed: list[int] = []
    left = {}
    for number in range(len(changes)):
        if cause := fault([*allowed, number]):
            left[number] = cause
        else:
            allowed.append(number)
    for pair in islice(combinations([*left], 2), _MOST_PAIRS):
        if left.keys() >= {*pair} and not fault([*allowed, *pair]):
            allowed += pair
            left = {number: cause for number, cause in left.items() if number not in pair}
    return left


def as_corrected_conllu(sentence: Sentence, corrections: Collection[Correction]) -> Sentence:
    """Return the sentence with plain CoNLL-U lines, which have the corrections too."""
    plain = replace(sentence, raw=plain_conllu(sentence), first_id=1)
    raw = plain.raw.rewritten(
        _write(plain, corrections).editor.lines, plain.raw.dialect, plain.raw.layout
    )
    return replace(corrected(plain, corrections), raw=raw)


def write_corrections(
    sentence: Sentence, corrections: Collection[Correction], file: str | None = None
) -> CorrectedSentence:
    """Write corrections into a copy of the sentence's lines. `file` is named in the warnings.

    Raise `InputError` if there is an `obstacle`.
    """
    if not corrections:
        return CorrectedSentence(SentenceEditor(sentence), {})
    if cause := obstacle(sentence, corrections):
        raise InputError(f"The change would {cause}.", sentence.line, file)
    return _write(sentence, corrections, file)


def _write(
    sentence: Sentence, corrections: Iterable[Correction], file: str | None = None
) -> CorrectedSentence:
    editor, warnings = SentenceEditor(sentence), {}
    last_for_each_cell = {(each.word, each.column): each for each in corrections}
    for each in sorted(last_for_each_cell.values(), key=attrgetter("word")):
        if not each.changes(sentence):
            continue
        if each.head is None:
            editor.set_cell(each.word, each.column.upper(), each.value)
        else:
            warnings[each.word] = _reattach(editor, each.word, each.head, each.value, file)
    return CorrectedSentence(editor, warnings)


def _reattach(
    editor: SentenceEditor, word: int, head: int, deprel: str, file: str | None
) -> list[Remark]:
    """Change a basic arc and the edge in DEPS that mirrors it. Warn of the other edges."""
    sentence = editor.sentence
    old = f"{editor.file_id(sentence.heads[word - 1])}:{sentence.deprels[word - 1]}"
    new = f"{editor.file_id(head)}:{deprel}"
    # Where ids count from 0, the root is its own head.
    is_own_head = head == 0 and sentence.first_id == 0
    editor.set_cell(word, "HEAD", str(editor.file_id(word if is_own_head else head)))
    editor.set_cell(word, "DEPREL", deprel)
    edges = _edges(editor, word)
    if not edges:
        return []
    others = [edge for edge in edges if edge not in (old, new)]
    # The enhanced graph is connected only if the root has its edge, whatever other edges it has.
    if old in edges or (head == 0 and new not in edges):
        editor.set_cell(word, "DEPS", "|".join(_insert_edge(others, new)))
    unchecked = [(word, edge) for edge in others] + _propagated_edges(editor, word, old)
    return [
        Remark(
            f"Word {word} changed from {old} to {new}. Check the edge {edge} "
            f"in the DEPS of word {holder}, which was left as it was.",
            sentence.line_of(holder),
            file,
            code="check_deps",
        )
        for holder, edge in unchecked
    ]


def _edges(editor: SentenceEditor, word: int) -> list[str]:
    cell = editor.cells(editor.sentence.offsets[word - 1]).get("DEPS", "_")
    return [] if cell in ("_", "") else cell.split("|")


def _propagated_edges(editor: SentenceEditor, word: int, arc: str) -> list[tuple[int, str]]:
    """Find the copies of a word's arc on its dependents. Enhanced UD gives them to conjuncts."""
    return [
        (dependent, edge)
        for dependent, head in enumerate(editor.sentence.heads, 1)
        if head == word
        for edge in _edges(editor, dependent)
        if edge == arc or edge.startswith(arc + ":")
    ]


def _insert_edge(edges: list[str], new: str) -> list[str]:
    """Keep DEPS sorted by head, as UD requires, without moving the other edges."""

    def order(edge: str) -> tuple[int, str]:
        head = _HEAD_OF_EDGE(edge)
        digits = head[0][:9] if head else ""
        # An empty node, such as 8.1, comes after its word.
        return int(digits or 0), edge[len(digits) :].replace(
            ".", "~", edge.startswith(digits + ".")
        )

    place = next((i for i, edge in enumerate(edges) if order(edge) > order(new)), len(edges))
    return [*edges[:place], new, *edges[place:]]
