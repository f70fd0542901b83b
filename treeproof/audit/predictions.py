"""A model's predictions for a treebank, by cross-validation."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treeproof.grammar import cross_validation
from treeproof.grammar.reasons import Reasons
from treeproof.grammar.results import LikelierTag, WordResult
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.contrast import model as contrast
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.encoder import report
from treeproof.methods.encoder.method import ENCODER
from treeproof.methods.method import Method, Model, Query
from treeproof.methods.predictions import NONE, Predictions
from treeproof.methods.settings import Settings
from treeproof.progress import Progress
from treeproof.trees.corrections import Correction, Revision, corrected
from treeproof.trees.tree import Tree
from treeproof.trees.treebank import Treebank

# The training effort is twice that of a check with no treebank, because an annotator's errors are
# rarer and harder to see than a parser's.
EFFORT = 0.6
_ALTERNATIVES = 3
# With an encoder, this share of the time goes into scoring.
_ENCODER_SCORING = 0.07

# A function that returns the grammar of each treebank. It may use a cache or several processes.
Learn = Callable[[Sequence[Treebank], Settings, float, Progress], list[GrammarVersion]]


class HeldOutPredictions:
    """Scores each sentence with the model of the one fold that was not trained on it."""

    def __init__(
        self, trees: Sequence[Tree], settings: Settings, learn: Learn, progress: Progress
    ) -> None:
        self._trees = trees
        folds = cross_validation.folds(cross_validation.distinct(trees))
        settings = replace(settings, longest_ngram=3)
        learned = 1 - _ENCODER_SCORING if settings.encoder else 1
        grammars = learn(
            folds, settings, EFFORT, lambda stage, done: progress(stage, learned * done)
        )
        self.is_too_small = not all(grammar.part(CONTRAST) for grammar in grammars)
        self.warnings = report.warnings(grammars[0].encoder_summary)
        method: Method[Model] = ENCODER if grammars[0].uses_encoder else CONTRAST
        self._models = [
            grammar.part(method)
            or contrast.train(fold.trees, settings.pos, label_depth=settings.label_depth)
            for grammar, fold in zip(grammars, folds, strict=True)
        ]
        source = "the rest of the treebank"
        self._reasons = [Reasons(grammar.arc_index, source) for grammar in grammars]
        self._folds = [cross_validation.fold_of(tree) for tree in trees]
        # The row of each sentence's first word.
        self._starts = [0, *accumulate(map(len, trees))]
        self.predictions = Predictions.blank(self._starts[-1], _ALTERNATIVES, method.ensemble_size)
        fold_of_word, done = np.repeat(self._folds, np.diff(self._starts)), 0
        for fold, model in enumerate(self._models):
            own = [tree for tree, each in zip(trees, self._folds, strict=True) if each == fold]
            rows = np.flatnonzero(fold_of_word == fold)
            for batch in contrast.batches(own):
                part = model.predict(batch, Query("tree", _ALTERNATIVES))
                self.predictions.put(rows[: len(part.scores)], part)
                rows, done = rows[len(part.scores) :], done + len(part.scores)
                progress("scoring", learned + (1 - learned) * done / len(fold_of_word))

    def result(self, sentence: int, word: int) -> WordResult:
        """Return the word's result with its alternatives, the likeliest first, and no revision."""
        tree, model = self._trees[sentence], self._models[self._folds[sentence]]
        probability, heads, labels, chances, tag, tag_chance, _ = (
            column[self._starts[sentence] + word - 1].tolist() for column in self.predictions
        )
        arc = tree.heads[word - 1], tree.deprels[word - 1]
        result = WordResult(
            word, tree.forms[word - 1], *arc, probability, 1 - probability, False, None, ()
        )
        result.alternatives = [
            Revision(head, model.labels[label], round(chance, 6))
            for head, label, chance in zip(heads, labels, chances, strict=True)
            if head != NONE
        ]
        if tag != NONE:
            result.likelier_tag = LikelierTag(model.tags[tag], round(tag_chance, 6))
        return result

    def scores_in(self, sentence: int) -> NDArray[np.floating[Any]]:
        return self.predictions.scores[self._starts[sentence] : self._starts[sentence + 1]]

    def after(
        self, changes: Sequence[tuple[int, Correction]]
    ) -> list[tuple[NDArray[Any], Revision | None]]:
        """Make each correction in its sentence. Return the new scores, and its word's revision."""
        found = {}
        for fold, model in enumerate(self._models):
            own = [n for n, (sentence, _) in enumerate(changes) if self._folds[sentence] == fold]
            trees = [corrected(self._trees[changes[n][0]], [changes[n][1]]) for n in own]
            predictions, stop = model.predict(trees, Query("tree", 1)), 0
            for number, tree in zip(own, trees, strict=True):
                part = predictions.part(stop, stop := stop + len(tree))
                best = changes[number][1].word - 1, 0
                head, score = int(part.heads[best]), round(float(part.revision_scores[best]), 6)
                revision = Revision(head, model.labels[part.labels[best]], score)
                found[number] = part.scores, None if head == NONE else revision
        return [found[number] for number in range(len(changes))]

    def explained(self, sentence: int, word: int, revision: Revision | None) -> WordResult:
        """Return the word's result with this revision. If it is doubtful, it gets a reason too."""
        result = self.result(sentence, word)
        result.revision = revision
        result.flagged = revision is not None and revision.score > result.score
        self._reasons[self._folds[sentence]].add(self._trees[sentence], [result])
        return result
