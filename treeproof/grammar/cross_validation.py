"""Scoring with no treebank, by cross-validation on the input itself.

A parser is right far more often than wrong, so its output shows what its trees should look like.
The input is split into folds, and each fold is scored by a grammar learned from the others.
"""

import hashlib
import heapq
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.grammar.results import SentenceResult
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.method import Method, Model
from treeproof.methods.options import Options
from treeproof.methods.registry import FALLBACK_METHOD, METHODS
from treeproof.parsing.completion import Completion
from treeproof.trees.corrections import Repairs
from treeproof.trees.scheme import Scheme
from treeproof.trees.tree import Tree, hash_of_words
from treeproof.trees.treebank import Treebank

FOLDS = 3
# Each fold trains for this share of a full build's time. A first command should not take minutes.
EFFORT = 0.3
# More words add little, and would cost time and memory in step with the input.
MOST_WORDS = 100_000

Result = TypeVar("Result")


def fold_of(tree: Tree) -> int:
    return hash_of_words(tree) % FOLDS


def sample(batches: Iterable[Batch], most_words: int = MOST_WORDS) -> Treebank:
    """Take a repeatable sample: the distinct sentences with the lowest hashes, in that order."""
    kept: dict[int, Tree] = {}
    highest: list[int] = []  # A heap of the hashes, negated.
    words, limit = 0, 1 << 64
    for number, sentence in enumerate(each for batch in batches for each in batch.sentences):
        if (key := hash_of_words(sentence, number)) < limit and key not in kept:
            kept[key] = sentence.compact()
            heapq.heappush(highest, -key)
            words += len(sentence)
        while words > most_words and len(kept) > 1:
            limit = -heapq.heappop(highest)
            words -= len(kept.pop(limit))
    if not kept:
        raise InputError("Every sentence is broken, so there is none to learn from.")
    return Treebank([kept[key] for key in sorted(kept)])


def distinct(trees: Iterable[Tree]) -> Treebank:
    """Return each tree once, in an order that does not depend on the order of the files."""
    kept = {
        (hash_of_words(tree, number), tuple(tree.heads), tuple(tree.deprels)): tree
        for number, tree in enumerate(trees)
    }
    return Treebank([kept[key] for key in sorted(kept)])


def folds(treebank: Treebank) -> list[Treebank]:
    """Return each fold's training trees: those of the other folds, or all if those are empty."""
    places = [(fold_of(tree), tree) for tree in treebank.trees]
    return [
        Treebank([tree for place, tree in places if place != fold] or treebank.trees)
        for fold in range(FOLDS)
    ]


class CrossValidatedScorer:
    def __init__(
        self, treebank: Treebank, grammars: Sequence[GrammarVersion], options: Options
    ) -> None:
        """`grammars` were learned from the `folds` of the treebank."""
        versions = "".join(grammar.version for grammar in grammars)
        version = hashlib.sha256(versions.encode()).hexdigest()[:8]
        warnings = []
        method = METHODS[options.method_for(grammars[0].settings)]
        if not all(grammar.part(method) for grammar in grammars):
            options = options.fallback()
            warnings.append(_too_small(treebank, method))
        self._scorers = [
            GrammarScorer("input", each, options, source="the rest of the input")
            for each in grammars
        ]
        self.batch_words = FOLDS * self._scorers[0].batch_words
        first = self._scorers[0].provenance
        self.provenance = replace(
            first,
            version=version,
            signature=first.signature.replace(f"@{first.version}", f"@{version}"),
            scheme=Scheme.of(treebank.trees, first.scheme.pos, first.scheme.label_depth),
            warnings=[*warnings, *first.warnings],
        )

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._by_fold(sentences, GrammarScorer.score)

    def explain(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._by_fold(sentences, GrammarScorer.explain)

    def repair(self, sentences: Sequence[Sentence], lead: float | None) -> list[Repairs]:
        return self._by_fold(sentences, lambda scorer, part: scorer.repair(part, lead))

    def parse(self, sentences: Sequence[Sentence]) -> list[Completion]:
        return self._by_fold(sentences, GrammarScorer.parse)

    def estimated(self, sentences: Sequence[Sentence]) -> "CrossValidatedScorer":
        """Its models have learned the parser's habits, so they cannot tell how good those are."""
        return self

    def _by_fold(
        self,
        sentences: Sequence[Sentence],
        ask: Callable[[GrammarScorer, list[Sentence]], list[Result]],
    ) -> list[Result]:
        places = [fold_of(sentence) for sentence in sentences]
        answers = [
            iter(ask(scorer, [s for s, p in zip(sentences, places, strict=True) if p == fold]))
            for fold, scorer in enumerate(self._scorers)
        ]
        return [next(answers[place]) for place in places]


def _too_small(treebank: Treebank, method: Method[Model]) -> Remark:
    needed = method.fewest_words * FOLDS // (FOLDS - 1)
    return Remark(
        f"With no grammar named, the input is its own treebank, and {treebank.words:,} words are "
        f"too few for the {method.part} model (about {needed:,}). Falling back to "
        f"{FALLBACK_METHOD}, whose scores will mean little: give --treebank FILE, or more input.",
        code="fallback_method",
    )
