"""Reading a format in which the lines between two blank lines are one sentence."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import CONLLU
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.tokens import to_raw_sentence

_MARGIN = "\ufeff\r\x1a\t "
_MOST_LINES = 20_000

# Given a sentence's lines, this returns its rows of CoNLL-U, and adds to the warnings. If it raises
# `InputError`, the sentence is skipped, and the error's line counts from 0 within the sentence.
Convert = Callable[[list[str], list[Remark]], list[list[str]]]


def stripped(lines: Iterable[str]) -> Iterator[str]:
    return (line.strip(_MARGIN) for line in lines)


def convert_paragraphs(lines: Iterable[str], convert: Convert) -> Iterator[RawSentence | Remark]:
    """Yield the sentences, and the problems and warnings. All keep their lines in the file."""
    line, has_begun = 1, False
    for is_filled, run in groupby(stripped(lines), bool):
        own = iter(run)
        paragraph = [*islice(own, _MOST_LINES)]
        size = len(paragraph) + sum(1 for _ in own)
        for each in _converted(paragraph, size, line, convert) if is_filled else ():
            if isinstance(each, RawSentence) and not has_begun:
                has_begun = True
                if line > 1:  # A writer takes line 1 for the start of a file.
                    yield RawSentence(1, Dialect(), CONLLU)
            yield each
        line += size
    yield RawSentence(line + 1, Dialect(), CONLLU, [""], size=1)


def _converted(
    paragraph: list[str], size: int, line: int, convert: Convert
) -> Iterator[RawSentence | Remark]:
    warnings: list[Remark] = []
    try:
        if size > len(paragraph):
            raise InputError(f"{size:,} lines run on. Put a blank line after each sentence.")
        rows = convert(paragraph, warnings)
    except InputError as error:
        yield Remark(error.message, line + (error.line or 0), code="skipped_sentence")
        # It is written back as comments, so that nothing is lost.
        raw = RawSentence(line, Dialect(), CONLLU)
        for text in paragraph:
            raw.comments[raw.append(f"# {text}")] = f"# {text}"
        raw.append("")
        yield raw
        return
    yield from (replace(warning, line=line) for warning in warnings)
    if rows:
        yield to_raw_sentence(({}, rows), line)
