"""Pairing a parse with its gold file, sentence by sentence."""

import unicodedata
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from treeproof.errors import InputError, quote
from treeproof.formats.conll.sentence import Batch, Sentence

_REMEDY = "Both files must hold the same words in the same order: parse the gold file's tokens."


class Pair(NamedTuple):
    parsed: Sentence
    gold: Sentence


class Place(NamedTuple):
    # None where the sentence is broken.
    sentence: Sentence | None
    file: str | None
    line: int


def pair_up(parse: Iterable[Batch], gold: Iterable[Batch]) -> list[Pair]:
    """A sentence that is broken in either file is left out of both."""
    pairs = []
    for number, (ours, theirs) in enumerate(zip_longest(places(parse), places(gold)), 1):
        if ours is None or theirs is None:
            extra, ended = (theirs, "parse") if ours is None else (ours, "gold file")
            start = f", {quote(' '.join(extra.sentence.forms))}," if extra.sentence else ""
            raise InputError(
                f"Sentence {number}{start} has no partner: the {ended} ends before it. {_REMEDY}",
                extra.line,
                extra.file,
            )
        if ours.sentence and theirs.sentence:
            check_words(number, Pair(ours.sentence, theirs.sentence), ours.file, theirs.file)
            pairs.append(Pair(ours.sentence, theirs.sentence))
    if not pairs:
        raise InputError("No sentence is readable in both files. Mend the ones reported above.")
    return pairs


def places(batches: Iterable[Batch]) -> Iterator[Place]:
    for batch in batches:
        sentences = {sentence.raw.line: sentence for sentence in batch.sentences}
        for raw in batch.raw_sentences:
            if raw.line in sentences:
                yield Place(sentences[raw.line], batch.file, raw.line)
            # A block with no numbered row, such as a title, is reported as a problem but is not
            # counted as a sentence.
            elif any(raw.cell(row, "ID").isdigit() for row in range(len(raw.offsets))):
                yield Place(None, batch.file, raw.line)


def check_words(number: int, pair: Pair, file: str | None, gold_file: str | None) -> None:
    parsed, gold = pair
    if parsed.forms == gold.forms:
        return
    for word, (ours, theirs) in enumerate(zip_longest(parsed.forms, gold.forms), 1):
        if _composed(ours) != _composed(theirs):
            name = f" ({quote(parsed.sent_id, 200)})" if parsed.sent_id else ""
            raise InputError(
                f"The files part at word {word} of sentence {number}{name}: the parse has "
                f"{_shown(ours)}, and {gold_file}:{gold.line_of(min(word, len(gold)))} has "
                f"{_shown(theirs)}. {_REMEDY}",
                parsed.line_of(min(word, len(parsed))),
                file,
            )


def _composed(form: str | None) -> str | None:
    return form and unicodedata.normalize("NFC", form)


def _shown(form: str | None) -> str:
    return "no more words" if form is None else quote(form)
