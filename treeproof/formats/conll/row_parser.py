"""Parsing the rows of a raw sentence, or saying where and why that fails."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from treeproof.errors import InputError, quote
from treeproof.formats.conll.dialect import SPACES, TAB
from treeproof.formats.conll.layout import NUMBER, TREE_COLUMNS, trimmed
from treeproof.formats.conll.raw_sentence import RawSentence, next_id
from treeproof.formats.conll.sentence import Heads, Sentence
from treeproof.formats.decoding import stray_byte
from treeproof.trees.structure import find_cycle
from treeproof.trees.tree import NO_HEAD

_RANGE_OR_EMPTY_NODE = re.compile(r"[0-9]{1,9}-[0-9]{1,9}|[0-9]{1,9}\.[1-9][0-9]*").fullmatch
_DATE = re.compile(r"[0-9]+[-/. ]+[^\W\d]{3}|[^\W\d]{3,}[-/. ]+[0-9]|[0-9]+([-/.])[0-9]+\1").match
SENT_ID = re.compile(r"#[ \t]*sent_id(?:[ \t]*[=:][ \t]*|[ \t]+)(\S.*)").match


class _Words(NamedTuple):
    offsets: Sequence[int]
    first_id: int
    columns: list[Sequence[str]]


def to_sentence(
    raw: RawSentence, longest: int, previous: RawSentence | None = None, wanted: Heads = "required"
) -> Sentence:
    """Read a raw sentence, or raise `InputError` for its first fault.

    The previous raw sentence matters in files whose ids run on.
    """
    for offset, text in enumerate(raw.lines):
        if not text.isascii() and (byte := stray_byte(text)) is not None:
            raise InputError(
                f"The byte 0x{byte:02X} is not UTF-8, as the rest of the file is. Retype it.",
                raw.line + offset,
            )
    offsets, first_id, columns = _words(raw, previous)
    start = raw.offsets[0]
    line = raw.line + min(start, next(iter(raw.comments), start))
    if len(offsets) > longest:
        raise InputError(
            f"The sentence has {len(offsets):,} words, past the limit of {longest:,}. "
            "Split it, or raise TREEPROOF_MAX_SENTENCE_WORDS.",
            line,
        )
    places = (raw.layout.columns.get(name) for name in TREE_COLUMNS)
    forms, lemmas, upos, xpos, feats, head_cells, deprels, misc = (
        ["_"] * len(offsets) if place is None else columns[place] for place in places
    )
    if wanted == "ignored":
        heads, deprels = [0] * len(offsets), ["_"] * len(offsets)
    else:
        heads = _heads(head_cells, deprels, first_id, raw.line, offsets, wanted == "optional")
    if cycle := find_cycle(heads):
        raise InputError(_describe_cycle(cycle, first_id), raw.line + offsets[cycle[0] - 1])
    tree = forms, lemmas, upos, xpos, feats, heads, deprels, misc, sent_id_of(raw)
    return Sentence(*tree, line, raw, offsets, first_id)


def sent_id_of(raw: RawSentence) -> str | None:
    for text in reversed(raw.comments.values()):
        if match := SENT_ID(text):
            return match[1].rstrip(" \t")
    return None


def _words(raw: RawSentence, previous: RawSentence | None) -> _Words:
    rows = _even_rows(raw)
    words, first_id = _word_rows(raw, next_id(previous) if previous else None)
    form = raw.layout.columns["FORM"]
    columns: list[Sequence[str]] = [
        list(cells) if column == form else [cell.strip() or "_" for cell in cells]
        for column, cells in enumerate(zip(*(rows[row] for row in words), strict=True))
    ]
    return _Words([raw.offsets[row] for row in words], first_id, columns)


def _even_rows(raw: RawSentence) -> list[list[str]]:
    """Return the rows, padded or cut to the layout's width."""
    rows, layout = raw.rows, raw.layout
    width = len(layout.names)
    if layout.open_ended:
        width = max(width, sorted(len(trimmed(row)) for row in rows)[len(rows) // 2])
    if set(map(len, rows)) == {width}:
        return rows
    for row, cells in enumerate(rows):
        is_word = not _RANGE_OR_EMPTY_NODE(raw.cell(row, "ID"))
        if is_word and len(trimmed(cells, width)) != width:
            raise InputError(_describe_width(raw, row, width), _line(raw, row))
    return [(cells + [""] * width)[:width] for cells in rows]


def _describe_width(raw: RawSentence, row: int, width: int) -> str:
    cells = trimmed(raw.rows[row], width)
    found = f"{len(cells)} column{'s' * (len(cells) != 1)}, expected {width}."
    head = raw.cell(row, "HEAD")
    following = raw.cell(row + 1, "ID") if row + 1 < len(raw.rows) else "1"
    if len(cells) > width:
        divider = {TAB: "tab", SPACES: "space"}.get(raw.dialect.delimiter, "delimiter")
        return f"{found} A cell holds a {divider}, or two lines have run together."
    if raw.dialect.delimiter == TAB and len(" ".join(cells).split()) == width:
        return f"{found} Spaces stand where tabs should: put a tab between the cells."
    if re.match(r"[0-9]+[^\W\d]", head):
        return f"{found} HEAD and DEPREL have run together ({quote(head)}): put a tab between them."
    if not cells[0][:1].isdigit():
        return f"{quote(' '.join(cells))} is not a word line. Remove it, or start it with #."
    if not following[:1].isdigit():
        return f"{found} A line break inside a cell has split the line: remove or escape it."
    return f"{found} A cell is missing or the line is cut short: write _ for an empty cell."


def _word_rows(raw: RawSentence, running_id: int | None) -> tuple[list[int], int]:
    """Return the indices of the rows that are syntactic words, and the id of the first word."""
    ids = {}
    for row in range(len(raw.rows)):
        cell = raw.cell(row, "ID")
        if number := NUMBER.fullmatch(cell):
            ids[row] = int(number[1])
        elif not _RANGE_OR_EMPTY_NODE(cell):
            raise InputError(_describe_id(cell), _line(raw, row))
        elif "-" in cell and NUMBER.fullmatch(raw.cell(row, "HEAD")):
            raise InputError(
                f"The multiword token {cell} has a head. Give heads to its words instead.",
                _line(raw, row),
            )
    if ids.get(0) == 0 and _is_virtual_root(raw):
        del ids[0]
    if not ids:
        raise InputError("The sentence has no words. Add them, or remove it.", _line(raw, 0))
    first_row, first_id = next(iter(ids.items()))
    if first_id not in (0, 1, running_id):
        raise InputError(_describe_gap(first_id, 1), _line(raw, first_row))
    for (_, before), (row, word) in pairwise(ids.items()):
        if word != before + 1:
            raise InputError(_describe_gap(word, before + 1), _line(raw, row))
    return list(ids), first_id


def _is_virtual_root(raw: RawSentence) -> bool:
    """Tell whether word 0 is the root that some tools write out, not a word counted from 0."""
    return raw.cell(0, "FORM").strip("<>[]_*-").upper() == "ROOT" and (
        raw.cell(0, "DEPREL").lower() in ("_", "", "root")
    )


def _describe_id(cell: str) -> str:
    fault = f"The ID {quote(cell)} is not a number or a range."
    if _DATE(cell):
        return f"{fault} A spreadsheet has turned a range such as 2-3 into a date: write it back."
    return f"{fault} Write it as 4, 4-5 for a multiword token, or 4.1 for an empty node."


def _describe_gap(found: int, expected: int) -> str:
    fault = f"Word {found} stands where word {expected} should."
    # Spreadsheets count days from 1900.
    if 36_000 < found < 60_000 and expected < 1000:
        return f"{fault} A spreadsheet may have turned a range such as 2-3 into a date."
    return f"{fault} A line is missing, repeated or out of order: renumber the words."


def _heads(
    cells: Sequence[str],
    deprels: Sequence[str],
    first_id: int,
    line: int,
    offsets: Sequence[int],
    may_be_empty: bool,
) -> list[int]:
    heads = []
    for word, (cell, deprel) in enumerate(zip(cells, deprels, strict=True), first_id):
        if may_be_empty and cell == "_":
            heads.append(NO_HEAD)
            continue
        try:
            heads.append(_head(word, cell, deprel, range(first_id, first_id + len(cells))))
        except InputError as error:
            raise InputError(error.message, line + offsets[word - first_id]) from None
    if first_id == 0 and 0 not in heads and {*heads} != {NO_HEAD}:
        raise InputError(
            "The ids count from 0 and no word is marked as the root. Count them from 1.",
            line + offsets[0],
        )
    return heads


def _head(word: int, cell: str, deprel: str, ids: range) -> int:
    number = NUMBER.fullmatch(cell)
    # spaCy's root is its own head; other tools write -1.
    if deprel.lower() == "root" and (cell == "-1" or (number and int(number[1]) == word)):
        return 0
    if cell == "_":
        raise InputError(f"Word {word} has no head. Give it one, or 0 for the root.")
    if not number:
        raise InputError(f"The HEAD of word {word}, {quote(cell)}, is not a word's id or 0.")
    head = int(number[1])
    if head == word:
        raise InputError(f"Word {word} is its own head and is not the root. Give it another head.")
    if head == 0 and ids.start == 0 and deprel.lower() == "root":
        raise InputError("The ids count from 0, so head 0 is ambiguous. Count them from 1.")
    if head in ids:
        return head - ids.start + 1
    if head != 0:
        words = f"{len(ids)} word{'s' * (len(ids) > 1)}"
        raise InputError(
            f"Word {word} has head {head} in a sentence of {words}. "
            f"Give it a head from {ids[0]} to {ids[-1]}, or 0 for the root."
        )
    return 0


def _describe_cycle(cycle: list[int], first_id: int) -> str:
    *others, last = [str(word + first_id - 1) for word in cycle[:10]]
    fault = "are each other's head" if len(cycle) == 2 else "head one another"
    return f"Words {', '.join(others)} and {last} {fault}: a cycle. Attach one of them elsewhere."


def _line(raw: RawSentence, row: int) -> int:
    return raw.line + raw.offsets[row]
