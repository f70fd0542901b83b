"""Training an encoder with which the projected trees are repaired, in two rounds.

An encoder that learned from the projected trees as they are would learn their mistakes too. A
multilingual one that learned from the source's trees makes other mistakes. So that one first
repairs the projected trees, and a second one learns from the result.
"""

from collections.abc import Sequence

import numpy as np

from treeproof.formats import container
from treeproof.grammar.learning import learn
from treeproof.methods.contrast.model import ContrastModel, batches
from treeproof.methods.encoder.method import ENCODER
from treeproof.methods.encoder.model import EncoderModel
from treeproof.methods.encoder.source import find
from treeproof.methods.method import Query
from treeproof.methods.settings import Settings
from treeproof.progress import Progress
from treeproof.projection.pairs import Pair, Parse, Words, as_tree
from treeproof.projection.refinement.repair import Repairer
from treeproof.projection.rules.rule_set import RuleSet
from treeproof.trees.tree import Tree
from treeproof.trees.treebank import Treebank

# The first encoder decides most repairs, and so gets a full training.
_FIRST_EFFORT, _SECOND_EFFORT = 1.0, 0.5
# An encoder is right more often than a projected tree, so a small lead is enough.
_LEAD = 0.4
# A first encoder that finds the projected arcs less likely than this does not carry over to the
# target language, and would spoil more of them than it mends.
_LEAST_AGREEMENT = 0.5
_TRIED_SENTENCES = 200
# The shares of the time at which the first round has trained, and has repaired.
_TRAINED, _REPAIRED = 0.58, 0.67


def train(
    pairs: Sequence[Pair], parses: list[Parse], encoder: str, rules: RuleSet, progress: Progress
) -> tuple[bytes, bytes] | None:
    """Return what `load` takes, or None if the encoder is of no help in the target language."""
    sources = [as_tree(pair.source, pair.source_parse) for pair in pairs]
    sentences = [pair.target for pair in pairs]
    first = _learn(
        sources, encoder, _FIRST_EFFORT, lambda stage, done: progress(stage, _TRAINED * done)
    )
    if first:
        parses = _repaired(
            first.without_contrast(),
            sentences,
            parses,
            rules,
            lambda stage, done: progress(stage, _TRAINED + (_REPAIRED - _TRAINED) * done),
        )
    second = _learn(
        [*map(as_tree, sentences, parses)],
        encoder,
        _SECOND_EFFORT,
        lambda stage, done: progress(stage, _REPAIRED + (1 - _REPAIRED) * done),
    )
    if not second:
        return None
    own, contrast = (container.pack(m.description, m.arrays) for m in (second, second.contrast))
    return own, contrast


def load(own: bytes, contrast: bytes, encoder: str, rules: RuleSet) -> Repairer:
    """The base model is too large to pass around, so each process reads its own files."""
    from treeproof.methods.encoder.pretrained import convert

    companion = ContrastModel(*container.unpack(contrast))
    model = EncoderModel(*container.unpack(own), convert(find(encoder)), companion)
    return Repairer([model], rules, _LEAD)


def _learn(
    trees: list[Tree], encoder: str, effort: float, progress: Progress
) -> EncoderModel | None:
    settings = Settings(longest_ngram=3, examples=False, encoder=encoder)
    model = learn(Treebank(trees), settings, progress, effort).part(ENCODER)
    return model if model and model.is_used else None


def _repaired(
    model: EncoderModel,
    sentences: Sequence[Words],
    parses: list[Parse],
    rules: RuleSet,
    progress: Progress,
) -> list[Parse]:
    trees = [*map(as_tree, sentences, parses)]
    tried = trees[:: len(trees) // _TRIED_SENTENCES + 1]
    if np.mean(model.predict(tried, Query("none", 0)).scores) < _LEAST_AGREEMENT:
        return parses
    repairer, repaired = Repairer([model], rules, _LEAD), list[Parse]()
    for batch in batches(trees):
        progress("repairing with the source's encoder", len(repaired) / len(trees))
        own = slice(len(repaired), len(repaired) + len(batch))
        repaired += repairer.repair(sentences[own], parses[own])
    return repaired
