"""The internal and the external check, over all nuclei of a corpus of Penn trees."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from treeproof.consistency.corpus import Corpus, Span
from treeproof.consistency.disagreements import (
    Comparison,
    Disagreement,
    Instance,
    Rating,
    Variant,
    pairs_of,
)
from treeproof.consistency.patterns import Pattern
from treeproof.consistency.penn import nuclei
from treeproof.consistency.penn.derivation import Derivation, decompose
from treeproof.consistency.penn.fragments import NO_BRACKET, ROOT, Fragments
from treeproof.consistency.penn.rare_labels import Bracket, RareLabels
from treeproof.consistency.penn.tables import Tables
from treeproof.consistency.settings import ConsistencySettings
from treeproof.formats.penn.brackets import PennTree

# The rank of a phrase is its length. These kinds rank after every phrase, because the phrase around
# them shows the same error better.
_ONE_WORD, _LABELS, _NO_BRACKET, _RARE_LABEL = range(10_000, 10_004)
# The weight of a disagreement at the root. A different label there often tells a heading from a
# caption, and is no error.
_AT_THE_ROOT = 0.5

# The instances of one nucleus, by check and context and then by pattern.
_Partitions = defaultdict[tuple[str, str], defaultdict[Pattern, list[Span]]]


def compare(corpus: Corpus[PennTree], tables: Tables, settings: ConsistencySettings) -> Comparison:
    derivations = [decompose(tree.root, tables) for tree in corpus.trees]
    strings = [_tags(each) for each in derivations] if settings.back_off else corpus.words
    fragments = Fragments(
        tables,
        function_tags=settings.function_tags,
        possessives=settings.possessives or corpus.is_paired,
    )
    found: list[Disagreement] = []
    compared, rare_labels = 0, RareLabels()
    for spans in (
        nuclei.in_pairs(derivations, settings.longest)
        if corpus.is_paired
        else nuclei.recurring(strings, derivations, settings.longest)
    ):
        compared += 1
        partitions: _Partitions = defaultdict(lambda: defaultdict(list))
        brackets = []
        for span in spans:
            sentence, start, end = span
            for check, context, pattern, tag in fragments.of(
                derivations[sentence].words, start, end
            ):
                partitions[check, context][pattern].append(span)
                if tag:
                    brackets.append(Bracket(span, pattern, context, tag))
        rare_labels.add(brackets)
        for (check, context), variants in partitions.items():
            if len(variants) > 1:
                found += _disagreements(check, context, variants, strings, corpus)
    for pair in rare_labels:
        found += _disagreements("external", None, pair, strings, corpus)
    return Comparison(compared, found)


def _tags(derivation: Derivation) -> list[str]:
    return [word.anchor.label for word in derivation.words]


def _disagreements(
    check: str,
    context: str | None,
    spans: Mapping[Pattern, list[Span]],
    strings: Sequence[Sequence[str]],
    corpus: Corpus[PennTree],
) -> Iterator[Disagreement]:
    variants = {
        pattern: [Instance(*span, range(span[1], span[1] + len(pattern))) for span in each]
        for pattern, each in spans.items()
    }
    patterns = frozenset(variants)
    for pair in pairs_of(variants, corpus):
        sentence, start, end, _ = pair[0].instances[0]
        text = " ".join(strings[sentence][start:end])
        rating = _rating(check, context, pair, end - start)
        yield Disagreement(check, text, context, pair, rating, patterns)


def _rating(check: str, context: str | None, pair: tuple[Variant, Variant], length: int) -> Rating:
    # The longer a string, the less likely it has two readings.
    prior = 1 - 0.8**length
    if check == "internal":
        return Rating(length if length > 1 else _ONE_WORD, prior)
    if context is None:
        return Rating(_RARE_LABEL, prior / 2)
    if NO_BRACKET in (variant.pattern for variant in pair):
        return Rating(_NO_BRACKET, prior / 2)
    return Rating(
        _LABELS, prior, is_always_reported=True, weight=_AT_THE_ROOT if context == ROOT else 1
    )
