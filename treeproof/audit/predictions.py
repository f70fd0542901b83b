"""The contrast model's predictions for a treebank, by cross-validation."""

from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from treeproof.grammar import cross_validation
from treeproof.grammar.learning import learn
from treeproof.grammar.reasons import Reasons
from treeproof.grammar.results import LikelierTag, WordResult
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.contrast import model as contrast
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.method import Query
from treeproof.methods.predictions import NONE, Predictions
from treeproof.methods.settings import Settings
from treeproof.progress import Progress
from treeproof.trees.corrections import Revision
from treeproof.trees.tree import Tree
from treeproof.trees.treebank import Treebank

# The training effort is twice that of a check with no treebank, because an annotator's errors are
# rarer and harder to see than a parser's.
EFFORT = 0.6
_ALTERNATIVES = 3

# A function that returns the grammar of each treebank. It may use a cache or several processes.
Learn = Callable[[Sequence[Treebank], Settings, float, Progress], list[GrammarVersion]]


def learn_sequentially(
    treebanks: Sequence[Treebank], settings: Settings, effort: float, progress: Progress
) -> list[GrammarVersion]:
    def learned(number: int) -> GrammarVersion:
        def report(stage: str, done: float) -> None:
            progress("learning", (number + done) / len(treebanks))

        return learn(treebanks[number], settings, report, effort)

    return [learned(number) for number in range(len(treebanks))]


class HeldOutPredictions:
    """Scores each sentence with the model of the one fold that was not trained on it."""

    def __init__(self, trees: Sequence[Tree], pos: str, learn: Learn, progress: Progress) -> None:
        self._trees = trees
        folds = cross_validation.folds(cross_validation.distinct(trees))
        grammars = learn(folds, Settings(pos=pos, longest_ngram=3), EFFORT, progress)
        self.is_too_small = not all(grammar.part(CONTRAST) for grammar in grammars)
        self._models = [
            grammar.part(CONTRAST) or contrast.train(fold.trees, pos)
            for grammar, fold in zip(grammars, folds, strict=True)
        ]
        source = "the rest of the treebank"
        self._reasons = [Reasons(grammar.arc_index, source) for grammar in grammars]
        self._folds = [cross_validation.fold_of(tree) for tree in trees]
        # The row of each sentence's first word.
        self._starts = [0, *accumulate(map(len, trees))]
        self.predictions = Predictions.blank(
            self._starts[-1], _ALTERNATIVES, CONTRAST.ensemble_size
        )
        fold_of_word = np.repeat(self._folds, np.diff(self._starts))
        for fold, model in enumerate(self._models):
            own = [tree for tree, each in zip(trees, self._folds, strict=True) if each == fold]
            parts = model.predict(own, Query("tree", _ALTERNATIVES))
            for column, part in zip(self.predictions, parts, strict=True):
                column[fold_of_word == fold] = part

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

    def explained(self, sentence: int, word: int, revision: Revision | None) -> WordResult:
        """Return the word's result with this revision. If it is doubtful, it gets a reason too."""
        result = self.result(sentence, word)
        result.revision = revision
        result.flagged = revision is not None and revision.score > result.score
        self._reasons[self._folds[sentence]].add(self._trees[sentence], [result])
        return result
