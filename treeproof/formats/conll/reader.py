"""The reader: any format of the CoNLL family, streamed as batches of sentences."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, count
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from treeproof.errors import EmptyError, InputError, LimitError, Remark
from treeproof.formats import masking
from treeproof.formats.conll.dialect import TAB
from treeproof.formats.conll.layout import NUMBER, detect
from treeproof.formats.conll.other_formats import malt_tab, plain_text, typed_dependencies
from treeproof.formats.conll.other_formats.json_trees import from_json, looks_like_json
from treeproof.formats.conll.other_formats.paragraphs import convert_paragraphs
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.row_parser import sent_id_of, to_sentence
from treeproof.formats.conll.sentence import Batch, Heads, Sentence
from treeproof.formats.conll.splitting import Part, divide
from treeproof.formats.decoding import Text, lines_in, unpack
from treeproof.formats.penn.brackets import looks_like_penn

LONGEST_SENTENCE = 1000
# A batch of this many lines is worth a kernel call, and still fits into the processor's cache.
BATCH_LINES = 450
# JSON cannot be streamed.
LARGEST_JSON = 1 << 26

_SAMPLE_LINES = 200
_HELD_LINES = 200_000
# These keep plain text, which has long lines, from filling the memory before it is refused.
_SAMPLE_CHARACTERS, _SAMPLE_LINE_CHARACTERS, _HELD_CHARACTERS = 1 << 19, 1 << 15, 1 << 22


class Upload(NamedTuple):
    """A file's unpacked bytes, with its name and its encoding where they are known."""

    chunks: Iterable[bytes]
    file: str | None = None
    encoding: str | None = None


def read(
    chunks: Iterable[bytes],
    file: str | None = None,
    encoding: str | None = None,
    longest_sentence: int = LONGEST_SENTENCE,
    *,
    heads: Heads = "required",
) -> Iterator[Batch]:
    """Read unpacked bytes. A broken sentence is a problem; input with no parse is refused.

    Where `heads` are optional, plain text is read too.
    """
    with errors_in_file(file):
        text = Text(iter(chunks), encoding)
        if looks_like_json(text.start):
            whole = ((raw, None) for raw in from_json(_whole(text), heads == "optional"))
            yield from _without_lines(_batches(whole, Batch(file), longest_sentence, heads))
            return
        is_typed = typed_dependencies.looks_like_typed_dependencies(text.start)
        if looks_like_penn(text.start) and not is_typed:
            raise InputError(
                "These are bracketed Penn trees, which only `treeproof consistency` reads. "
                "Give dependency trees in CoNLL."
            )
        blocks = text.blocks()
        opening, sample = _sample(blocks, text.newline)
        blocks = chain(opening, blocks)
        warnings = [Remark(warning, file=file, code="other_encoding") for warning in text.warnings]
        parts: Iterable[Part | Remark]
        if is_typed or malt_tab.looks_like_malt_tab(sample):
            convert = typed_dependencies.converter_for(text.start) if is_typed else malt_tab.convert
            parts = _as_parts(convert_paragraphs(lines_in(blocks, text.newline), convert))
            first = Batch(file, warnings=warnings)
        elif heads == "optional" and plain_text.looks_like_text(sample):
            parts = _as_parts(plain_text.convert(lines_in(blocks, text.newline)))
            first = Batch(file, warnings=warnings)
        else:
            parts = divide(blocks, text.newline, *detect(sample), longest_sentence, heads)
            first = Batch(file, text.encoding, text.newline, warnings=warnings)
        yield from _batches(parts, first, longest_sentence, heads)


def read_uploads(
    uploads: Iterable[Upload], longest_sentence: int = LONGEST_SENTENCE, heads: Heads = "required"
) -> Iterator[Batch]:
    """Read several files. An empty one gets a warning, unless all are empty."""
    empty: list[EmptyError] = []
    has_read = False
    for upload in uploads:
        try:
            yield from read(*upload, longest_sentence, heads=heads)
            has_read = True
        except EmptyError as error:
            empty.append(error)
    if empty and not has_read:
        raise empty[0]
    if empty:
        yield Batch(
            warnings=[Remark(error.message, file=error.file, code="empty_file") for error in empty]
        )


def read_file(path: str | PathLike[str], encoding: str | None = None) -> Iterator[Batch]:
    with Path(path).open("rb") as stream:
        yield from read(unpack(stream), str(path), encoding)


def read_raw_sentences(
    raw_sentences: Iterable[RawSentence],
    file: str | None = None,
    longest_sentence: int = LONGEST_SENTENCE,
    heads: Heads = "required",
) -> Iterator[Batch]:
    return _batches(_as_parts(raw_sentences), Batch(file), longest_sentence, heads)


def read_sentences(path: str | PathLike[str]) -> list[Sentence]:
    """Return every readable sentence of a file."""
    return [sentence for batch in read_file(path) for sentence in batch.sentences]


@contextmanager
def errors_in_file(file: str | None) -> Iterator[None]:
    """Add the file's name to any `InputError` that is raised inside and has none."""
    try:
        yield
    except InputError as error:
        error.file = error.file or file
        raise


def _as_parts(converted: Iterable[RawSentence | Remark]) -> Iterator[Part | Remark]:
    return (each if isinstance(each, Remark) else (each, None) for each in converted)


def _whole(text: Text) -> str:
    chunks, size = [], 0
    for chunk in text.chunks():
        chunks.append(chunk)
        if (size := size + len(chunk)) > LARGEST_JSON:
            raise LimitError(f"JSON is limited to {LARGEST_JSON >> 20} MiB. Give CoNLL-U instead.")
    return "".join(chunks).lstrip("\ufeff")


def _without_lines(batches: Iterable[Batch]) -> Iterator[Batch]:
    """JSON is read as CoNLL-U, whose lines would mean nothing to the user."""
    for batch in batches:
        batch.problems = [replace(each, line=None) for each in batch.problems]
        batch.warnings = [replace(each, line=None) for each in batch.warnings]
        yield batch


def _sample(blocks: Iterator[str], newline: str) -> tuple[list[str], list[str]]:
    """Return the first blocks and their first lines. A long preamble does not hide the words."""
    opening: list[str] = []
    lines: list[str] = []
    room = _SAMPLE_CHARACTERS
    for end in range(_SAMPLE_LINES, 501 * _SAMPLE_LINES, _SAMPLE_LINES):
        while len(lines) < end and room > 0 and (block := next(blocks, None)) is not None:
            opening.append(block)
            own = block.split(newline)
            lines += [line[:_SAMPLE_LINE_CHARACTERS] for line in own]
            room -= sum(len(line) for line in own if not line.startswith("#"))
        rows = sum(line[:1].isdigit() or "\t" in line for line in lines[end - _SAMPLE_LINES : end])
        if len(lines) < end or 4 * rows > _SAMPLE_LINES:
            break
    return opening, lines[:end]


def _batches(
    parts: Iterable[Part | Remark], batch: Batch, longest: int, heads: Heads
) -> Iterator[Batch]:
    previous = None
    parsed, held = False, 0
    warned: set[str] = set()
    indices = count()

    def warn(warning: Remark) -> None:
        if warning.code not in warned:
            warned.add(warning.code)
            batch.warnings.append(replace(warning, file=batch.file))

    for part in parts:
        if isinstance(part, Remark):
            if part.code == "skipped_sentence":
                batch.problems.append(replace(part, file=batch.file, index=next(indices)))
            else:
                warn(part)
            continue
        raw, tidy = part
        # Input with no head so far will probably be refused, so it is held back for longer.
        if batch.lines >= (BATCH_LINES if parsed else _HELD_LINES) or held >= _HELD_CHARACTERS:
            yield batch
            batch, held = Batch(batch.file, batch.encoding, batch.newline), 0
        batch.raw_sentences.append(raw)
        batch.lines += raw.size
        if tidy is not None:
            tidy.index = next(indices)
            batch.sentences.append(tidy)
            batch.words += len(tidy.forms)
            parsed, previous = True, raw
            if "_" in tidy.forms[0] and masking.needs_warning(tidy.forms):
                warn(replace(masking.WARNING, line=tidy.line))
            continue
        if not raw.offsets:
            continue
        try:
            sentence = to_sentence(raw, longest, previous, heads)
        except InputError as error:
            index = next(indices) if raw.numbered_rows else None
            skipped = Remark(error.message, error.line, batch.file, code="skipped_sentence")
            batch.problems.append(replace(skipped, index=index, sent_id=sent_id_of(raw)))
            batch.words += len(raw.offsets)
            parsed = parsed or _has_a_head(raw)
            held += sum(map(len, raw.lines))
        else:
            sentence.index = next(indices)
            batch.sentences.append(sentence)
            batch.words += len(sentence)
            parsed = True
            for warning in _warnings(sentence):
                warn(warning)
        previous = raw
    if not parsed:
        raise _refusal(batch)
    yield batch


def _has_a_head(raw: RawSentence) -> bool:
    return any(NUMBER.fullmatch(raw.cell(row, "HEAD")) for row in range(len(raw.offsets)))


def _refusal(batch: Batch) -> InputError:
    if not batch.problems:
        return EmptyError()
    first = batch.problems[0]
    if "has no head" in first.message:
        return InputError(
            "The text is tagged but not parsed: no word has a head. Parse it first, for example "
            "with `treeproof parse`."
        )
    return InputError(f"No sentence could be read. {first.message}", first.line)


def _warnings(sentence: Sentence) -> Iterator[Remark]:
    """Warn about a sentence that is readable, but was perhaps not read as its author meant."""
    raw = sentence.raw
    if masking.needs_warning(sentence.forms):
        yield replace(masking.WARNING, line=sentence.line)
    if sentence.first_id != 1:
        message = "The ids do not start at 1 in each sentence. Results count the words from 1."
        yield Remark(message, sentence.line, code="renumbered_words")
    if raw.dialect.delimiter == TAB and raw.dialect.quoted:
        message = "Cells stand in quotes, as a spreadsheet saves them. They were read without."
        yield Remark(message, sentence.line, code="quoted_cells")
    inner_lines = raw.offsets[-1] - raw.offsets[0] + 1
    if inner_lines > len(raw.offsets) and any(
        not line.strip() for line in raw.lines[raw.offsets[0] : raw.offsets[-1]]
    ):
        yield Remark(
            "A blank line inside a sentence was passed over.", sentence.line, code="blank_line"
        )
    if raw.layout.open_ended and "PHEAD" in raw.layout.names:
        predicted = raw.layout.names.index("PHEAD")
        if any(
            cells[predicted] not in ("_", raw.cell(row, "HEAD"))
            for row, cells in enumerate(raw.rows)
            if predicted < len(cells)
        ):
            yield Remark(
                "HEAD and PHEAD differ, and HEAD was read. To check the predicted parse, "
                "fill HEAD with _.",
                sentence.line,
                code="predicted_heads",
            )
