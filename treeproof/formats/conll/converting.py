"""Converting a batch before it is written: to CoNLL-U, or at least to a format with MISC.

Every line keeps its number, and CoNLL-U stays as it is.
"""

import re
from dataclasses import replace

from treeproof.formats.conll.dialect import TAB, Dialect
from treeproof.formats.conll.layout import (
    COLUMNS,
    CONLLU,
    GLOBAL_COLUMNS,
    PLUS,
    declaration,
    trimmed,
)
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.trees.tree import NO_HEAD

# The escapes that UD uses in MISC.
ESCAPES = str.maketrans({"|": r"\p", " ": r"\s", "\t": r"\t", "\n": r"\n", "\r": r"\r"})

_WORD_IN_ID = re.compile(r"(?<![0-9.])[0-9]{1,9}")
_WORD_IN_DEPS = re.compile(r"(?<![^|])[1-9][0-9]{0,8}")


def convert(batch: Batch, *, to_conllu: bool, with_misc: bool) -> Batch:
    """CoNLL-U Plus counts as CoNLL-U. A format with fixed columns gets MISC by becoming CoNLL-U."""
    sentences = {sentence.raw.line: sentence for sentence in batch.sentences}
    converted = replace(batch, raw_sentences=[], sentences=[])
    for raw in batch.raw_sentences:
        sentence, layout = sentences.get(raw.line), raw.layout
        lacks_misc = with_misc and "MISC" not in layout.columns
        if (to_conllu and not _is_conllu(raw, sentence)) or (
            lacks_misc and not layout.named_in_file
        ):
            raw = _as_conllu(raw, sentence)
            if sentence:
                misc = [
                    raw.lines[offset].rstrip("\r").split(TAB)[-1] for offset in sentence.offsets
                ]
                sentence = replace(sentence, raw=raw, misc=misc, first_id=1)
        elif lacks_misc:
            raw = _with_misc_column(raw)
            sentence = sentence and replace(sentence, raw=raw)
        converted.raw_sentences.append(raw)
        converted.sentences += [sentence] if sentence else []
    return converted


def plain_conllu(sentence: Sentence) -> RawSentence:
    """Return the sentence's lines in the ten columns of CoNLL-U, with any other columns in MISC."""
    raw = sentence.raw
    is_plain = raw.layout == CONLLU and _is_conllu(raw, sentence)
    return raw if is_plain else _as_conllu(raw, sentence)


def _is_conllu(raw: RawSentence, sentence: Sentence | None) -> bool:
    dialect, layout = raw.dialect, raw.layout
    return (
        (dialect.delimiter == TAB and not dialect.quoted)
        and (layout == CONLLU or layout.format == PLUS)
        and (sentence is None or sentence.first_id == 1)
    )


def _as_conllu(raw: RawSentence, sentence: Sentence | None) -> RawSentence:
    """In a broken sentence, a line with the wrong number of cells stays as it is."""
    texts = {n: text if text[0] == "#" else f"# {text}" for n, text in raw.comments.items()}
    if raw.header is not None:
        texts[raw.header] = declaration(CONLLU)
    heads = dict(zip(sentence.offsets, sentence.heads, strict=True)) if sentence else {}
    for offset, row in zip(raw.offsets, raw.rows, strict=True):
        if not (sentence or _is_whole(raw, row)):
            texts[offset] = raw.lines[offset].strip("\ufeff\r")
            continue
        cells = _conllu_cells(raw.layout.names, row)
        if sentence:
            cells["ID"] = _renumbered(_WORD_IN_ID, cells["ID"].removesuffix(".0"), sentence)
            cells["DEPS"] = _renumbered(_WORD_IN_DEPS, cells["DEPS"], sentence)
            cells["HEAD"] = "_" if (head := heads.get(offset, NO_HEAD)) == NO_HEAD else str(head)
        texts[offset] = TAB.join(cells.values())
    lines = [
        "\ufeff" * line.startswith("\ufeff") + texts.get(offset, "") + "\r" * line.endswith("\r")
        for offset, line in enumerate(raw.lines)
    ]
    return raw.rewritten(lines, Dialect(), CONLLU)


def _is_whole(raw: RawSentence, row: list[str]) -> bool:
    width = len(raw.layout.names)
    return len(row) >= width if raw.layout.open_ended else len(trimmed(row, width)) == width


def _conllu_cells(names: tuple[str, ...], row: list[str]) -> dict[str, str]:
    """Columns that CoNLL-U lacks go into MISC."""
    names += tuple(f"COLUMN{number}" for number in range(len(names) + 1, len(row) + 1))
    named = {name: cell for name, cell in zip(names, row, strict=False) if cell not in ("", "_")}
    others = [f"{n}={cell.translate(ESCAPES)}" for n, cell in named.items() if n not in COLUMNS]
    named["MISC"] = "|".join(filter(None, [named.get("MISC"), *others]))
    return {name: named.get(name) or "_" for name in COLUMNS}


def _renumbered(words: re.Pattern[str], cell: str, sentence: Sentence) -> str:
    return words.sub(lambda word: str(int(word[0]) - sentence.first_id + 1), cell)


def _with_misc_column(raw: RawSentence) -> RawSentence:
    lines, layout = list(raw.lines), raw.layout

    def with_cell(line: str, value: str) -> str:
        width = min(len(layout.names), len(raw.dialect.split(line)))
        return raw.dialect.append(line, width, value)

    for offset in raw.offsets:
        lines[offset] = with_cell(lines[offset], "_")
    if raw.header is not None:
        header = lines[raw.header]
        end = len(header.rstrip('\r\t ,;"'))
        declared = f"{header[:end]} MISC{header[end:]}"
        lines[raw.header] = declared if GLOBAL_COLUMNS.search(header) else with_cell(header, "MISC")
    return raw.rewritten(lines, raw.dialect, replace(layout, names=(*layout.names, "MISC")))
