"""Giving each sentence of a parse the arcs that other parsers chose for its words."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import tee
from pathlib import PurePath

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.pairing.pairs import pairs_in
from treeproof.formats.conll.pairing.passages import passages
from treeproof.formats.conll.pairing.places import places
from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.formats.conll.sentence import Batch
from treeproof.methods.estimate import MOST_OPINIONS
from treeproof.trees.tree import UNALIGNED, Opinion

# The field of a multipart form. Each of its files is one parser's output.
FIELD = "second_opinion"

_Namer = Callable[[str | None], str]


def with_opinions(parse: Iterable[Batch], others: Sequence[Iterable[Batch]]) -> Iterable[Batch]:
    """Each of the `others` is one parser's output for the whole text. All are read in step."""
    if len(others) > MOST_OPINIONS:
        raise InputError(f"Give at most {MOST_OPINIONS} second opinions.")
    for number, other in enumerate(others, 1):
        # Two parsers' files may have the same name, in different folders.
        name = partial(_name, unnamed=f"second opinion {number}", parts=min(len(others), 2))
        parse = _with_one(parse, other, name)
    return parse


def read_with_opinions(
    parse: Iterable[Upload], others: Iterable[Upload], longest_sentence: int
) -> Iterable[Batch]:
    """Each of the `others` is one parser's file, and must stay readable while the rest are read."""
    opinions = [read_uploads([each], longest_sentence) for each in others]
    return with_opinions(read_uploads(parse, longest_sentence), opinions)


def _with_one(parse: Iterable[Batch], other: Iterable[Batch], name: _Namer) -> Iterator[Batch]:
    warnings: list[Remark] = []

    def noting_problems() -> Iterator[Batch]:
        for batch in other:
            # A warning's own line is one of the parse, so this one's goes into its message.
            messages = (f"A sentence of a second opinion was left out. {p}" for p in batch.problems)
            warnings.extend(Remark(message, code="skipped_opinion") for message in messages)
            yield batch

    batches, ahead = tee(parse)
    opinions = _opinions(ahead, noting_problems(), name)
    held = None
    for batch in batches:
        for sentence in batch.sentences:
            sentence.opinions = (*sentence.opinions, next(opinions))
        batch.warnings += warnings
        warnings.clear()
        if held:
            yield held
        held = batch
    # Reading on refuses a second opinion that has more text, before the last batch goes out.
    next(opinions, None)
    if held:
        yield held


def _name(file: str | None, unnamed: str, parts: int) -> str:
    return str(PurePath(*PurePath(file).parts[-parts:])) if file else unnamed


def _opinions(parse: Iterable[Batch], other: Iterable[Batch], name: _Namer) -> Iterator[Opinion]:
    """Yield one for each readable sentence of the parse."""
    for passage in passages(places(parse), places(other), "second opinion"):
        source = name(passage.theirs[0].file)
        for _, theirs in pairs_in(passage):
            yield Opinion.of(source, theirs)
        for place in passage.ours if passage.is_broken else ():
            if words := len(place.sentence or ()):
                yield Opinion(source, [0] * words, [UNALIGNED] * words)
