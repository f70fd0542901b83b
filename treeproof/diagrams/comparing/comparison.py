"""Mayfield's two measures of agreement, and a stricter one."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from msgspec import to_builtins

from treeproof.diagrams.comparing.sentence_alignment import pair_sentences
from treeproof.diagrams.comparing.token_alignment import Token, align, head_of
from treeproof.diagrams.diagram import draw, place, text_of
from treeproof.diagrams.reading.schemes import SchemeDetector
from treeproof.diagrams.structure import SLOTS
from treeproof.errors import InputError, Remark, quote
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.json_objects import Json

MEASURES = ("inheritance", "orientation", "role_and_parent")
# The paper's four classes of sentence length, with a shorter and a longer one added.
_LENGTHS = {"1-2": 2, "3-6": 6, "7-8": 8, "9-10": 10, "11-20": 20, "21+": float("inf")}


class Agreement(NamedTuple):
    first: Token | None
    second: Token | None
    inheritance: bool = False
    orientation: bool = False
    role_and_parent: bool = False

    @property
    def agrees(self) -> bool:
        return self.orientation and self.role_and_parent


class _Compared(NamedTuple):
    first: Sequence[Sentence]
    second: Sequence[Sentence]
    agreements: list[Agreement]


class _Parse:
    def __init__(self, batches: Iterable[Batch], scheme: str | None) -> None:
        self.batches = list(batches)
        self.files = {s: batch.file for batch in self.batches for s in batch.sentences}
        self.sentences = list(self.files)
        self.detector = SchemeDetector(scheme)
        self.detector.observe(self.sentences)

    def tokens(self, sentences: Sequence[Sentence]) -> list[Token]:
        return [
            Token(index, placement)
            for index, sentence in enumerate(sentences)
            for placement in place(sentence, self.detector.scheme_of(sentence))
        ]

    def diagrams(self, sentences: Sequence[Sentence], marked: Iterable[Token | None]) -> list[Json]:
        ids: list[list[int]] = [[] for _ in sentences]
        for token in filter(None, marked):
            ids[token.sentence].append(token.placement.id)
        return [
            to_builtins(draw(sentence, self.detector.scheme_of(sentence), suspects))
            for sentence, suspects in zip(sentences, ids, strict=True)
        ]

    def unmatched(self, sentence: Sentence) -> Remark:
        message = f"{quote(text_of(sentence))} is not in the other parse, and was left out."
        return Remark(message, sentence.line, self.files[sentence], code="unpaired_sentence")


def compare(
    first: Iterable[Batch],
    second: Iterable[Batch],
    schemes: tuple[str | None, str | None] = (None, None),
    top: int | None = None,
) -> Json:
    """List every sentence that differs, in order. With `top`, list those that differ most."""
    ours, theirs = _Parse(first, schemes[0]), _Parse(second, schemes[1])
    compared, unmatched = [], []
    for a, b in pair_sentences(ours.sentences, theirs.sentences):
        tokens = ours.tokens(a), theirs.tokens(b)
        if a and b and any(tokens):
            compared.append(_Compared(a, b, list(compare_words(*tokens))))
        elif any(tokens):
            unmatched += [*map(ours.unmatched, a), *map(theirs.unmatched, b)]
    if not compared:
        raise InputError("The two parses have no sentence in common. Parse the same text twice.")
    differing = [each for each in compared if not all(v.agrees for v in each.agreements)]
    summary = {**_figures(compared), "differing": len(differing)}
    if top is not None:
        differing.sort(key=lambda each: -sum(not agreement.agrees for agreement in each.agreements))
    batches = ours.batches + theirs.batches
    return {
        "summary": summary,
        "by_length": list(_by_length(compared)),
        "differences": [_difference(each, ours, theirs) for each in differing[:top]],
        "problems": [p.to_json(with_file=True) for batch in batches for p in batch.problems],
        "warnings": [
            warning.to_json(with_file=True)
            for warning in [*(w for batch in batches for w in batch.warnings), *unmatched]
        ],
    }


def compare_words(first: Sequence[Token], second: Sequence[Token]) -> Iterator[Agreement]:
    """Yield an agreement for each pair of aligned runs, and for each word that one parse lacks."""
    stretches = list(align(first, second))
    ours, theirs = (
        {token.key: index for index, stretch in enumerate(side) for token in stretch}
        for side in zip(*stretches, strict=True)
    )
    for a, b in stretches:
        if not (a and b):
            yield from (Agreement(token, None) for token in a)
            yield from (Agreement(None, token) for token in b)
            continue
        our, their = head_of(a), head_of(b)
        same_parent = ours.get(our.parent_key) == theirs.get(their.parent_key)
        roles = our.placement.role, their.placement.role
        same_role = roles[0] is roles[1]
        yield Agreement(
            our,
            their,
            inheritance=same_role if roles[0] in SLOTS or roles[1] in SLOTS else same_parent,
            orientation=our.placement.orientation is their.placement.orientation,
            role_and_parent=same_role and same_parent,
        )


def _figures(compared: Sequence[_Compared]) -> Json:
    words = sum(len(each.agreements) for each in compared)
    overall, means = {}, {}
    for measure in MEASURES:
        hits = [
            sum(getattr(agreement, measure) for agreement in each.agreements) for each in compared
        ]
        shares = [hit / len(each.agreements) for hit, each in zip(hits, compared, strict=True)]
        overall[measure] = round(100 * sum(hits) / words, 2)
        means[measure] = round(100 * fmean(shares), 2)
    return {"sentences": len(compared), "words": words, **overall, "sentence_means": means}


def _by_length(compared: Sequence[_Compared]) -> Iterator[Json]:
    shorter = 0.0
    for name, longest in _LENGTHS.items():
        if group := [each for each in compared if shorter < len(each.agreements) <= longest]:
            yield {"length": name, **_figures(group)}
        shorter = longest


def _difference(compared: _Compared, ours: _Parse, theirs: _Parse) -> Json:
    agreements = [agreement for agreement in compared.agreements if not agreement.agrees]
    words = [
        {**agreement._asdict(), "first": _word(agreement.first), "second": _word(agreement.second)}
        for agreement in agreements
    ]
    return {
        "sent_id": compared.first[0].sent_id,
        "text": " ".join(map(text_of, compared.first)),
        "words": words,
        "first": ours.diagrams(compared.first, (agreement.first for agreement in agreements)),
        "second": theirs.diagrams(compared.second, (agreement.second for agreement in agreements)),
    }


def _word(token: Token | None) -> Json | None:
    return {"diagram": token.sentence, **to_builtins(token.placement)} if token else None
