"""Diagrams of real parses in a real browser, of school sentences, and the time they take."""

import sys
from collections.abc import Iterator, Sequence
from statistics import fmean

import conllu

import treeproof
from benchmarks.browser import MISSING, chromium, collisions, find_chromium
from benchmarks.harness import answer, medians, parse, table, treebank, yardstick
from benchmarks.school.notation import DEVELOPMENT, ROWS, TEST, Example
from treeproof.diagrams.comparing.comparison import MEASURES, Agreement, compare_words
from treeproof.diagrams.comparing.token_alignment import Token
from treeproof.diagrams.diagram import place
from treeproof.diagrams.reading.schemes import SchemeDetector
from treeproof.diagrams.results import Placement
from treeproof.diagrams.spacy_input import doc_as_conllu, load_pipeline
from treeproof.diagrams.structure import Orientation, Role
from treeproof.formats.sources import read_source

_HALVES = {"test": TEST, "development": DEVELOPMENT}
_BRACKETS = ("-LRB-", "-RRB-")


def run() -> None:
    if not find_chromium():
        sys.exit(MISSING)
    headings = ["Sentences", "Each word once", "Words overlap", "A line through a word", "Clipped"]
    table(["Parse", *headings], _real_parses())
    headings = ["Words", "Inheritance", "Orientation", "Role and parent", "Means by sentence"]
    table(["Half", "Parse", *headings], _school_sentences())
    table(["Half", "The same placements in all three schemes"], _agreement_of_schemes())
    table(["en_ewt-dev against", "Words", *headings[1:4]], _comparisons())
    speed()


def _real_parses() -> Iterator[list[object]]:
    with chromium() as browser:
        for path in (treebank("en_ewt-dev"), parse("en_ewt-dev.spacy")):
            sentences, diagrams = conllu.parse(path.read_text("utf-8")), treeproof.diagram(path)
            whole = sum(is_whole(*pair) for pair in zip(sentences, diagrams, strict=True))
            found = collisions(browser, [diagram.svg for diagram in diagrams])
            faults = (sum(map(bool, kind)) for kind in zip(*found, strict=True))
            yield [path.stem, f"{len(sentences):,}", f"{whole:,}", *faults]


def is_whole(sentence: conllu.TokenList, diagram: treeproof.Diagram) -> bool:
    """Tell whether each word but punctuation is placed once and drawn once."""
    ids = [word["id"] for word in sentence if isinstance(word["id"], int) and _is_word(word)]
    is_drawn = all(diagram.svg.count(f'data-id="{id_}"') == 1 for id_ in ids)
    return is_drawn and [placement.id for placement in diagram.placements] == ids


def _is_word(token: conllu.Token) -> bool:
    is_marked = token["upos"] == "PUNCT" or token["deprel"] == "punct"
    return not is_marked or (
        any(map(str.isalnum, token["form"])) and token["form"] not in _BRACKETS
    )


def _school_sentences() -> Iterator[list[object]]:
    pipeline = load_pipeline()
    for half, examples in _HALVES.items():
        for scheme in ROWS:
            parses = [example.conllu(scheme).encode() for example in examples]
            yield [half, f"correct, {scheme}", *_figures(examples, parses)]
        parses = [doc_as_conllu(pipeline(example.text)) for example in examples]
        yield [half, "spaCy's own", *_figures(examples, parses)]


def _figures(examples: Sequence[Example], parses: Sequence[bytes]) -> list[object]:
    sentences = [agreements(*pair) for pair in zip(examples, parses, strict=True)]
    words = [agreement for sentence in sentences for agreement in sentence]
    means = (fmean(_share(each, measure) for each in sentences) for measure in MEASURES[:2])
    shares = (f"{_share(words, measure):.1f}" for measure in MEASURES)
    return [len(words), *shares, " / ".join(f"{mean:.1f}" for mean in means)]


def _share(words: Sequence[Agreement], measure: str) -> float:
    return 100 * fmean(getattr(agreement, measure) for agreement in words)


def agreements(example: Example, parsed: bytes) -> list[Agreement]:
    right = [
        Token(0, Placement(id_, example.forms[id_ - 1], Role(role), parent, Orientation(way)))
        for id_, role, parent, way in example.placements()
    ]
    return list(compare_words(right, _tokens(parsed)))


def _tokens(parsed: bytes) -> list[Token]:
    """Place the words of a parse. The scheme is detected from this parse alone."""
    sentences = [each for batch in read_source(parsed, None) for each in batch.sentences]
    detector = SchemeDetector()
    detector.observe(sentences)
    return [
        Token(index, placement)
        for index, sentence in enumerate(sentences)
        for placement in place(sentence, detector.scheme_of(sentence))
    ]


def _agreement_of_schemes() -> Iterator[list[object]]:
    for half, examples in _HALVES.items():
        trios = ([_tokens(each.conllu(scheme).encode()) for scheme in ROWS] for each in examples)
        yield [half, f"{sum(a == b == c for a, b, c in trios)} of {len(examples)}"]


def _comparisons() -> Iterator[list[object]]:
    for name in ("en_ewt-dev.spacy", "en_ewt-dev.udpipe", "en_ewt-dev.biaffine"):
        summary = answer("compare", treebank("en_ewt-dev"), parse(name), "--top=0")["summary"]
        yield [name, f"{summary['words']:,}", *(f"{summary[each]:.1f}" for each in MEASURES)]


def speed() -> None:
    path = treebank("en_ewt-dev")
    tasks = {"`conllu.parse`": yardstick(path), "To SVG": lambda: treeproof.diagram(path).to_svg()}
    seconds = medians(tasks, rounds=7)
    rows = (
        [name, f"{s:.2f}", f"{s / seconds['`conllu.parse`']:.1f}"] for name, s in seconds.items()
    )
    table(["en_ewt-dev", "s", "Ratio"], rows)
