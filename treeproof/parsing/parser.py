"""Completing the trees of sentences. The cells that are given stay, and constrain the rest.

The first tree comes from the model's members that see only the words. The others can then judge
each arc within that tree, which gives a better one, and so on.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from treeproof.compute.arrays import Flags, Floats, Ints, starts_of
from treeproof.errors import InputError, quote
from treeproof.methods.contrast.model import batches
from treeproof.methods.parsing import CandidateArcs, ParsingModel
from treeproof.methods.predictions import NONE
from treeproof.parsing.completion import Completion
from treeproof.parsing.decoding import decode
from treeproof.parsing.part import ParserPart, TreeShapes
from treeproof.trees.tree import NO_HEAD, Tree, base_label

# How often the arcs are weighed with their labels. The first time, no member sees the tree.
_PASSES = 3
# A crossing arc must gain this share of the surprisal of one in the treebank. The model has
# learned the rest of it by itself.
_CROSSING_SHARE = 0.05
_TINY = np.float32(1e-30)
_DECIMALS = 4


class _Given(NamedTuple):
    """What the input says about each word."""

    heads: Ints
    has_label: Flags
    # The number of its main label. It is NONE if it has none, or one that the model lacks.
    bases: Ints
    # Whether it has no head, and a label that rules out the root.
    needs_head: Flags

    def allows(self, arcs: CandidateArcs) -> Flags:
        counts = np.diff(arcs.starts)
        wanted, needs_head = self.heads.repeat(counts), self.needs_head.repeat(counts)
        return np.where(wanted == NO_HEAD, ~needs_head | (arcs.heads > 0), wanted == arcs.heads)


class Parser:
    def __init__(self, model: ParsingModel, part: ParserPart | None) -> None:
        self._model, self._tagger = model, part and part.tagger
        self._shapes = part.shapes if part else TreeShapes()
        crossing = self._shapes.crossing
        self._crossing_cost = -_CROSSING_SHARE * math.log(crossing) if crossing else math.inf
        bases = [base_label(label, model.label_depth) for label in model.labels]
        self._bases = {base: number for number, base in enumerate(dict.fromkeys(bases))}
        self._base_of = np.array([self._bases[base] for base in bases])
        self._base_starts = np.flatnonzero(np.diff(self._base_of, prepend=-1))
        under_word, under_root = np.maximum.reduceat(model.attested, self._base_starts, axis=1)
        self._root_labels = {
            b for b, n in self._bases.items() if under_root[n] and not under_word[n]
        }
        # As in UD, where a word with any other label cannot be the root.
        self._has_one_root_label = under_root.sum() == 1 == len(self._root_labels)

    def parse(self, sentences: Sequence[Tree]) -> list[Completion]:
        """A sentence's result depends on no other sentence."""
        if not self._tagger and any({*each.tags(self._model.pos)} == {"_"} for each in sentences):
            raise InputError(
                "A sentence has no tags, and the grammar is too old to have a tagger. Build it "
                "again, or tag the text first."
            )
        given = [self._with_implied_root(each) for each in sentences]
        faults = [self._fault(each) for each in given]
        sound = [tree for tree, fault in zip(given, faults, strict=True) if not fault]
        done = chain.from_iterable(map(self._complete, batches(sound)))
        return [Completion(fault=fault) if fault else next(done) for fault in faults]

    def _is_root_label(self, label: str) -> bool:
        return base_label(label, self._model.label_depth) in self._root_labels

    def _may_be_root(self, label: str) -> bool:
        return label == "_" or not self._has_one_root_label or self._is_root_label(label)

    def _with_implied_root(self, tree: Tree) -> Tree:
        """A word with no head, and with a label that only roots have, is a root."""
        heads = [
            0 if head == NO_HEAD and label != "_" and self._is_root_label(label) else head
            for head, label in zip(tree.heads, tree.deprels, strict=True)
        ]
        return replace(tree, heads=heads)

    def _fault(self, tree: Tree) -> str | None:
        """The reader has refused cycles already. A complete tree is left as it is."""
        if NO_HEAD not in tree.heads and "_" not in tree.deprels:
            return None
        roots = [word for word, head in enumerate(tree.heads, 1) if head == 0]
        if len(roots) > 1 and not self._shapes.has_several_roots:
            return (
                f"Words {roots[0]} and {roots[1]} are both given as the root, and the treebank's "
                "trees have one. Empty the HEAD and the DEPREL of one of them."
            )
        for word, (head, label) in enumerate(zip(tree.heads, tree.deprels, strict=True), 1):
            if head > 0 and self._is_root_label(label):
                return (
                    f"Word {word} has a head, but its label {quote(label)} belongs to a root. "
                    "Empty its HEAD or its DEPREL."
                )
        tops = roots or [word for word, head in enumerate(tree.heads, 1) if head == NO_HEAD]
        if not any(self._may_be_root(tree.deprels[word - 1]) for word in tops):
            return (
                f"No word can be the root: word {tops[0]} has the label "
                f"{quote(tree.deprels[tops[0] - 1])}, which no root has. Empty the root's DEPREL."
            )
        return None

    def _complete(self, trees: list[Tree]) -> Iterator[Completion]:
        trees = self._tagger.tag(trees) if self._tagger else trees
        bounds = starts_of(np.array([*map(len, trees)], np.int32))
        given_heads = np.fromiter(chain.from_iterable(tree.heads for tree in trees), np.int32)
        given_labels = [*chain.from_iterable(tree.deprels for tree in trees)]
        has_label = np.array(given_labels, object) != "_"
        is_given = has_label & (given_heads != NO_HEAD)
        heads, labels = given_heads, np.full(len(given_heads), NONE)
        chances = np.ones(len(given_heads), np.float32)
        if not is_given.all():
            depth, bases = self._model.label_depth, np.full(len(given_heads), NONE)
            for word in np.flatnonzero(has_label).tolist():
                bases[word] = self._bases.get(base_label(given_labels[word], depth), NONE)
            needs_head = (given_heads == NO_HEAD) & ~np.array(
                [*map(self._may_be_root, given_labels)]
            )
            given = _Given(given_heads, has_label, bases, needs_head)
            heads, labels, chances = self._search(trees, bounds, given)
        names = np.where(
            has_label, np.array(given_labels, object), np.array(self._model.labels, object)[labels]
        )
        rounded = chances.astype(np.float64).round(_DECIMALS).astype(object)
        rounded[is_given] = None
        columns = heads.tolist(), names.tolist(), rounded.tolist()
        for tree, (start, end) in zip(trees, pairwise(bounds.tolist()), strict=True):
            own = (column[start:end] for column in columns)
            yield Completion(tree.lemmas, tree.upos, tree.xpos, tree.feats, *own)

    def _search(self, trees: list[Tree], bounds: Ints, given: _Given) -> tuple[Ints, Ints, Floats]:
        """Return each word's head, label and probability."""
        _, has_label, bases, _ = given
        draft = self._model.draft([*map(_with_some_heads, trees)])
        arcs = draft.first_pass()
        heads, labels = arcs.heads[self._choose(arcs, arcs.chances, given, bounds)], None
        for _ in range(_PASSES):
            arcs = draft.weigh(heads, labels)
            words = np.arange(len(bases)).repeat(np.diff(arcs.starts))
            possible = (arcs.chances + _TINY) * self._model.attested[(arcs.heads == 0).astype(int)]
            by_base = np.add.reduceat(possible, self._base_starts, axis=1)
            best = np.where(bases[words] == NONE, by_base.argmax(1), bases[words])
            chances = by_base[np.arange(len(best)), best]
            chosen = self._choose(arcs, chances, given, bounds)
            heads = arcs.heads[chosen]
            subtypes = np.where(self._base_of == best[chosen, None], possible[chosen], -1).argmax(1)
            labels = np.where(has_label, NONE, subtypes).astype(np.int32)
        # What is given is certain, so the probability is among the analyses that agree with it.
        agreeing = np.where(bases[words] == NONE, by_base.sum(1), chances)
        agreeing *= given.allows(arcs)
        own = np.where(has_label & (bases == NONE), agreeing[chosen], chances[chosen])
        assert labels is not None
        return heads, labels, own / np.add.reduceat(agreeing, arcs.starts[:-1]).clip(_TINY)

    def _choose(self, arcs: CandidateArcs, chances: Floats, given: _Given, bounds: Ints) -> Ints:
        # In 64 bits, the logarithm is the same whichever lane of a vector it is taken in.
        scores = np.log(chances + _TINY, dtype=np.float64).astype(np.float32)
        scores[~given.allows(arcs)] = -np.inf
        return decode(arcs, scores, bounds, self._crossing_cost)


def _with_some_heads(tree: Tree) -> Tree:
    """Hang the words that lack a head from one root, so that some valid tree is on offer."""
    if NO_HEAD not in tree.heads:
        return tree
    tops = (word for word, head in enumerate(tree.heads, 1) if head in (0, NO_HEAD))
    root = min(tops, key=lambda word: (tree.heads[word - 1] != 0, tree.deprels[word - 1] != "_"))
    heads = [root if head == NO_HEAD else head for head in tree.heads]
    heads[root - 1] = 0
    return replace(tree, heads=heads)
