"""Which column holds what, in each format of the CoNLL family, and how we tell them apart."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from treeproof.errors import EmptyError, InputError
from treeproof.formats.conll.dialect import DELIMITERS, SPACES, Dialect

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
TREE_COLUMNS = ("FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "MISC")
_REQUIRED = ("ID", "FORM", "HEAD", "DEPREL")
_SYNONYMS = {
    "ID": "IDX INDEX",
    "FORM": "WORD TOKEN TEXT",
    "UPOS": "UPOSTAG CPOSTAG CPOS",
    "XPOS": "XPOSTAG POSTAG POS TAG",
    "FEATS": "FEAT FEATURES",
    "HEAD": "HEADIDX GOVERNOR",
    "DEPREL": "DEP LABEL REL RELATION",
}
_STANDARD_NAME = {name: column for column, names in _SYNONYMS.items() for name in names.split()}

GLOBAL_COLUMNS = re.compile(r"#\s*global\.columns\s*=(.*)", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(#[^\t]*1|[^\t]*(\t[^\t]*){5,14}[^\t0-9][12])(\t[^\t]*){6}").match
# A table library writes a column of integers with gaps as 2.0.
NUMBER = re.compile(r"([0-9]{1,9})(?:\.0)?")
_EMPTY = ("_", "", "-1")


@dataclass(frozen=True)
class Layout:
    format: str
    names: tuple[str, ...]
    named_in_file: bool = False
    # CoNLL 2008, CoNLL 2009 and PropBank have one more column for each predicate in the sentence.
    open_ended: bool = False

    @cached_property
    def columns(self) -> dict[str, int]:
        return {name: self.names.index(name) for name in COLUMNS if name in self.names}


PLUS = "CoNLL-U Plus"
CONLLU = Layout("CoNLL-U", COLUMNS)
_CONLLX = Layout("CoNLL-X", (*COLUMNS[:8], "PHEAD", "PDEPREL"))
_CORENLP = Layout("CoreNLP", ("ID", "FORM", "LEMMA", "XPOS", "NER", "HEAD", "DEPREL"))
_CONLL2009 = Layout(
    "CoNLL 2009",
    (
        *("ID", "FORM", "LEMMA", "PLEMMA", "XPOS", "PPOS", "FEATS", "PFEAT"),
        *("HEAD", "PHEAD", "DEPREL", "PDEPREL"),
    ),
    open_ended=True,
)
# Its trees are over the split words, in which "Atlanta-based" is three.
_CONLL2008 = Layout(
    "CoNLL 2008",
    (
        *("ID", "WHOLEFORM", "WHOLELEMMA", "GPOS", "PPOS", "FORM", "LEMMA", "XPOS"),
        *("HEAD", "DEPREL"),
    ),
    open_ended=True,
)
_PROPBANK = Layout("CoNLL-U with further columns", COLUMNS, open_ended=True)
# Most languages of the first Universal PropBank have these two columns in place of DEPS and MISC.
_SHORT_PROPBANK = replace(_PROPBANK, names=(*COLUMNS[:8], "FILLPRED", "PRED"))
_PREDICTED = {"LEMMA": "PLEMMA", "XPOS": "PPOS", "FEATS": "PFEAT", "HEAD": "PHEAD"}


def declaration(layout: Layout) -> str:
    return f"# global.columns = {' '.join(layout.names)}"


def named_layout(cells: Sequence[str]) -> Layout | None:
    """Return the layout that a `# global.columns` comment or a header row declares, if any."""
    if declared := GLOBAL_COLUMNS.match(" ".join(cells)):
        names = _standard_names(declared[1].split())
        if missing := [name for name in _REQUIRED if name not in names]:
            raise InputError(
                f"global.columns has no {' and no '.join(missing)}. "
                f"A parse needs {', '.join(_REQUIRED)}."
            )
        return Layout(PLUS, names, named_in_file=True)
    names = _standard_names(trimmed(cells))
    if all(name in names for name in _REQUIRED):
        return Layout("a table with a header row", names, named_in_file=True)
    return None


def _standard_names(names: Sequence[str]) -> tuple[str, ...]:
    upper = [name.upper() for name in names]
    standard = [_STANDARD_NAME.get(name, name) for name in upper]
    return tuple(old if new in upper else new for old, new in zip(upper, standard, strict=True))


def trimmed(cells: Sequence[str], width: int = 1) -> Sequence[str]:
    """Drop the empty cells past `width` with which a spreadsheet pads a row."""
    end = len(cells)
    while end > width and not cells[end - 1].strip(" "):
        end -= 1
    return cells[:end]


def detect(sample: Sequence[str]) -> tuple[Dialect, Layout]:
    """Find the delimiter and the layout from the first lines of a file."""
    lines = [line for line in sample if line.strip("\ufeff\r\t ")]
    tokens = [line for line in lines if not line.lstrip('\ufeff "').startswith("#")]
    if len(lines) == 1 and _RUN_TOGETHER(lines[0]):
        raise InputError(
            "The text has lost its line ends. With curl, send it by --data-binary, not by -d."
        )
    if not tokens:
        raise EmptyError
    readings = []
    for delimiter in DELIMITERS:
        split = Dialect(delimiter).split
        rows = [split(line) for line in lines]
        layout = _announced(rows) or _guess(rows)
        if layout and (fit := sum(_fits(row, layout, delimiter) for row in rows)):
            if 2 * fit >= len(tokens):
                return Dialect(delimiter), layout
            readings.append((fit, delimiter, layout))
    if not readings:
        raise InputError(_why_unreadable(tokens))
    _, delimiter, layout = max(readings, key=lambda reading: reading[0])
    return Dialect(delimiter), layout


def _fits(row: Sequence[str], layout: Layout, delimiter: str) -> bool:
    if len(row) < len(layout.names) or not NUMBER.fullmatch(row[layout.columns["ID"]]):
        return False
    # Numbered lines of prose have enough spaces too.
    head = row[layout.columns["HEAD"]]
    return delimiter != SPACES or head in _EMPTY or bool(NUMBER.fullmatch(head))


def _announced(rows: list[list[str]]) -> Layout | None:
    for row in rows:
        if row[0].isdigit():
            break
        if layout := named_layout(row):
            return layout
    return None


def _guess(rows: list[list[str]]) -> Layout | None:
    words = [row for row in rows if len(row) >= len(_CORENLP.names) and NUMBER.fullmatch(row[0])]
    if not words:
        return None
    widths = Counter(len(row) if len(row) == 10 else len(trimmed(row)) for row in words)
    width = max(widths, key=lambda width: (widths[width], width == 10))
    if width <= len(_CORENLP.names):
        return _CORENLP
    # With ten columns and no lemmas, it is CoNLL-X that has only the predicted arcs.
    if (width > 10 or (width == 10 and _filled(words, 6))) and _is_conll2008(words):
        return _CONLL2008
    if width >= len(_CONLL2009.names) and _numbers(words, 6) <= max(
        _numbers(words, 8), _numbers(words, 9)
    ):
        return _prefer_filled(_CONLL2009, words)
    if width == 10 and 2 * _numbers(words, 8) > len(words):
        return _prefer_filled(_CONLLX, words)
    if width > 10 or 4 * sum(count for each, count in widths.items() if each > 10) > len(words):
        return _SHORT_PROPBANK if {*_filled(words, 8)} == {"Y"} else _PROPBANK
    return replace(CONLLU, names=COLUMNS[:width]) if width != 10 else CONLLU


def _is_conll2008(rows: list[list[str]]) -> bool:
    """It has no head where CoNLL-X has one, and a label where CoNLL 2009 has a second head."""
    labels = sum(cell[0].isalpha() for cell in _filled(rows, 9))
    return 2 * min(_numbers(rows, 8), labels) > len(rows) > 2 * _numbers(rows, 6)


def _filled(rows: list[list[str]], column: int) -> list[str]:
    return [row[column] for row in rows if column < len(row) and row[column] not in _EMPTY]


def _numbers(rows: list[list[str]], column: int) -> int:
    return len([*filter(NUMBER.fullmatch, _filled(rows, column))])


def _prefer_filled(layout: Layout, rows: list[list[str]]) -> Layout:
    """Read the predicted columns where a parser filled only those."""
    names = list(layout.names)
    rows = [row for row in rows if len(row) >= len(names)]
    for gold, predicted in _PREDICTED.items():
        if predicted in names and all(row[names.index(gold)] in _EMPTY for row in rows):
            pairs = [(gold, predicted), *([("DEPREL", "PDEPREL")] if gold == "HEAD" else [])]
            for empty, filled in pairs:
                names[names.index(empty)] = f"GOLD{empty}"
                names[names.index(filled)] = empty
    return replace(layout, names=tuple(names))


_TO_PARSE = (
    " `treeproof parse` takes CoNLL-U with empty cells, or one sentence on each line with spaces "
    "between its words."
)


def _why_unreadable(lines: list[str]) -> str:
    first, remedy = lines[0].lstrip("\ufeff \t"), ""
    if "\0" in first:
        kind = "binary data"
    elif first.startswith("("):
        kind = "bracketed phrase structure"
    elif first.startswith("<"):
        kind = "XML or a web page"
    elif first.startswith("version https://git-lfs"):
        kind = "a Git LFS pointer, not the file itself"
    elif first.split(maxsplit=1)[:1] in (["0"], ["1"]):
        kind = "numbered words with too few columns for a parse"
        remedy = _TO_PARSE
    else:
        kind = "plain text, or columns of tags or named entities, with no word ids and no heads"
        remedy = _TO_PARSE
    return (
        f"This is not a dependency parse: it looks like {kind}. "
        f"Give a parser's output as CoNLL-U, CoNLL-X, CoNLL 2008 or 2009, or Malt-TAB.{remedy}"
    )
