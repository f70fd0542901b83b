"""How fast a treebank grows: a simulated annotator corrects a review, round after round.

The annotator knows the gold trees. They start with 200 trees of en_ewt-train, and the rest of that
file, with its tags and without its trees, is the text to annotate.
"""

import random
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, takewhile
from typing import NamedTuple

from matplotlib.figure import Figure

from benchmarks.harness import KEPT, table, treebank
from treeproof.audit.sentences import Located
from treeproof.decisions.records import StoredRevision
from treeproof.formats.conll.reader import read_sentences
from treeproof.formats.conll.sentence import Sentence, in_batches
from treeproof.grammar.learning import learn
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.review import learning
from treeproof.review.stored.history import History, Step, WordChoice
from treeproof.review.stored.sentences import StoredSentence
from treeproof.trees.structure import find_cycle
from treeproof.trees.tree import NO_HEAD, Tree
from treeproof.trees.treebank import Treebank

_FIRST_TREES = 200
# After this many words have been looked at, the annotator starts a round of learning.
_ROUNDS = 1000, 2500, 5000, 7500, 10_000, 15_000, 20_000
_SETTINGS = Settings(examples=False)


class Point(NamedTuple):
    looked_at: int
    learned_from: int
    las: float


def unparsed(tree: Sentence) -> Sentence:
    return replace(tree, heads=[NO_HEAD] * len(tree), deprels=["_"] * len(tree))


def trained(trees: Sequence[Tree]) -> GrammarScorer:
    return GrammarScorer("grown", learn(Treebank([*trees]), _SETTINGS), Options(groups=False))


def las(scorer: GrammarScorer, gold: Sequence[Sentence]) -> float:
    parsed = (each for part in in_batches([*map(unparsed, gold)]) for each in scorer.parse(part))
    right = [
        (head, label.partition(":")[0]) == (wanted, wanted_label.partition(":")[0])
        for ours, tree in zip(parsed, gold, strict=True)
        for head, label, wanted, wanted_label in zip(
            ours.heads, ours.deprels, tree.heads, tree.deprels, strict=True
        )
    ]
    return 100 * sum(right) / len(right)


def in_random_order(
    first: list[Sentence], text: list[Sentence], dev: list[Sentence]
) -> Iterator[Point]:
    totals = [*accumulate(map(len, text))]
    for words in _ROUNDS:
        done = text[: 1 + sum(1 for _ in takewhile(words.__gt__, totals))]
        yield Point(totals[len(done) - 1], totals[len(done) - 1], las(trained(first + done), dev))


def in_our_order(
    first: list[Sentence], text: list[Sentence], dev: list[Sentence]
) -> Iterator[Point]:
    scorer, looked_at = trained(first), 0
    untouched = [_stored(number, each) for number, each in enumerate(text, 1)]
    decided: dict[int, tuple[StoredSentence, History]] = {}
    for number, words in enumerate(_ROUNDS):
        untouched = [each for each in untouched if each.number not in decided]
        queue = learning.rank([*learning.parsed_again(untouched, scorer)], scorer, number)
        for _, items in groupby(queue, lambda item: item[0].number):
            sentences, doubtful = zip(*items, strict=True)
            choices = _corrections(sentences[0].tree, text[sentences[0].number - 1], doubtful)
            history = History(1, [Step("", "", "", choices)])
            decided[sentences[0].number] = sentences[0], history
            if (looked_at := looked_at + len(choices)) >= words:
                break
        taught = learning.corrected_trees(decided.values(), scorer)
        scorer = trained([*first, *taught])
        yield Point(looked_at, sum(map(len, taught)), las(scorer, dev))


def _stored(number: int, gold: Sentence) -> StoredSentence:
    sentence = StoredSentence.of(number, [Located(None, unparsed(gold))])
    sentence.given = sentence.tree
    return sentence


def _corrections(parse: Tree, gold: Tree, doubtful: Sequence[int]) -> list[WordChoice]:
    """Correct the doubtful words. A word that must change to keep the tree valid counts too."""
    heads, seen = list(parse.heads), {*doubtful}
    while True:
        for word in seen:
            heads[word - 1] = gold.heads[word - 1]
        roots = [word for word, head in enumerate(heads, 1) if head == 0]
        blocking = find_cycle(heads) or (roots if len(roots) > 1 else [])
        if not (wrong := [w for w in blocking if heads[w - 1] != gold.heads[w - 1]]):
            break
        seen.add(wrong[0])
    arcs = ((word, gold.heads[word - 1], gold.deprels[word - 1]) for word in sorted(seen))
    return [WordChoice(word, "change", StoredRevision(head, label)) for word, head, label in arcs]


_ORDERS: dict[str, Callable[..., Iterator[Point]]] = {
    "Whole sentences in random order": in_random_order,
    "The review's queue": in_our_order,
}


def plot(curves: dict[str, list[Point]]) -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for (name, points), marker in zip(curves.items(), "so", strict=True):
        axes.plot([p.looked_at for p in points], [p.las for p in points], marker=marker, label=name)
    axes.set(xlabel="Words looked at", ylabel="LAS on en_ewt-dev")
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower right", frameon=False)
    KEPT.mkdir(exist_ok=True)
    figure.savefig(KEPT / "annotator.png", dpi=110)


def run(seed: int = 1) -> None:
    """The limits in `treeproof.review.learning` were chosen with the seed 0."""
    trees, dev = (read_sentences(treebank(name)) for name in ("en_ewt-train", "en_ewt-dev"))
    random.Random(seed).shuffle(trees)
    first, text = trees[:_FIRST_TREES], trees[_FIRST_TREES:]
    start = Point(0, 0, las(trained(first), dev))
    curves = {name: [start, *order(first, text, dev)] for name, order in _ORDERS.items()}
    for name, points in curves.items():
        rows = ([f"{p.looked_at:,}", f"{p.learned_from:,}", f"{p.las:.1f}"] for p in points)
        table([f"{name}: words looked at", "Words learned from", "LAS"], rows)
    plot(curves)


if __name__ == "__main__":
    run(*map(int, sys.argv[1:]))
