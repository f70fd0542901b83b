"""The operation behind `consistency` and its route: trees in, ranked groups out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

from treeproof.consistency.corpus import AnyTree, Corpus, Entry, pair_up
from treeproof.consistency.disagreements import (
    Comparison,
    Disagreement,
    Variant,
    without_duplicates,
)
from treeproof.consistency.grouping import grouped
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.patterns import folded
from treeproof.consistency.penn import compare as penn
from treeproof.consistency.penn.tables import Tables
from treeproof.consistency.reading import Trees
from treeproof.consistency.settings import ConsistencySettings
from treeproof.errors import InputError, Remark
from treeproof.trees.tree import is_masked

if TYPE_CHECKING:
    from treeproof.consistency.dependency.compare import Comparer

# Two files are annotations of one text when this share of their sentences is in both.
_SAME_TEXT = 0.9


def find_groups(
    trees: Trees,
    settings: ConsistencySettings,
    tables: Tables | None = None,
    comparer: "Comparer | None" = None,
) -> ConsistencyReport:
    if any(trees.penn):
        chosen = tables or Tables()
        return _report(
            "penn", trees, trees.penn, lambda c: penn.compare(c, chosen, settings), settings
        )
    if tables or settings.possessives or settings.function_tags:
        raise InputError(
            "Tables, possessives and function tags go with Penn trees, and these are dependency "
            "trees. Leave those options out."
        )
    # Penn trees need no kernel, and should not wait for numba.
    from treeproof.consistency.dependency.compare import Comparer

    compare = (comparer or Comparer()).compare
    return _report("dependency", trees, trees.dependency, lambda c: compare(c, settings), settings)


def _report(
    kind: str,
    trees: Trees,
    files: Sequence[Sequence[tuple[AnyTree, Entry]]],
    compare: Callable[[Corpus[AnyTree]], Comparison],
    settings: ConsistencySettings,
) -> ConsistencyReport:
    summary, warnings = {"words": trees.words}, list(trees.warnings)
    corpus = _paired_corpus(files, settings, summary, warnings) or Corpus.of(chain(*files))
    nuclei, found = compare(corpus) if corpus.trees else Comparison(0, [])
    if corpus.is_paired:
        firsts = (each.variants[0].instances[0].sentence // 2 for each in found)
        summary["differing_sentences"] = len({*firsts})
        # Between annotators each difference should count once, whichever of the two checks found
        # it.
        found = [replace(d, rating=d.rating._replace(is_always_reported=False)) for d in found]
    kept = without_duplicates(found)
    groups = grouped(_merged(kept) if corpus.is_paired else kept, corpus, settings.instances)
    summary |= {
        "nuclei": nuclei,
        "inconsistent_nuclei": _distinct(found),
        "non_duplicate_nuclei": _distinct(kept),
        "types": len({(each.check, each.type) for each in kept}),
        "groups": len(groups),
    }
    remarks = ([each.to_json(with_file=True) for each in r] for r in (trees.problems, warnings))
    return ConsistencyReport(kind, summary, groups[: settings.top], *remarks)


def _paired_corpus(
    files: Sequence[Sequence[tuple[AnyTree, Entry]]],
    settings: ConsistencySettings,
    summary: dict[str, int],
    warnings: list[Remark],
) -> Corpus[AnyTree] | None:
    """If the files are two annotations of one text, return the sentences in which they differ."""
    if settings.annotators and (len(files) != 2 or settings.back_off):
        raise InputError("To compare annotators, give exactly two files, and do not back off.")
    if settings.annotators is False or len(files) != 2 or settings.back_off:
        return None
    first, second = files
    pairs, unpaired = pair_up(*([entry for _, entry in file] for file in files))
    legible = sum(not is_masked(first[one][1].words) for one, _ in pairs)
    if not settings.annotators and legible < _SAME_TEXT * max(len(first), len(second)):
        return None
    if not pairs:
        raise InputError("The two files share no sentence. Annotators must have the same words.")
    corpus: Corpus[AnyTree] = Corpus(is_paired=True)
    for one, other in pairs:
        if first[one][1].analysis != second[other][1].analysis:
            corpus.add(*first[one])
            corpus.add(*second[other])
    summary["paired_sentences"] = len(pairs)
    message = "The other file has no sentence with these words, so it was not compared."
    warnings += [
        Remark(message, origin.line, origin.file, code="unpaired_sentence") for origin in unpaired
    ]
    return corpus


def _merged(disagreements: Iterable[Disagreement]) -> list[Disagreement]:
    """Merge the disagreements that differ in the same way on the same string.

    The first file's variant comes first in each.
    """
    same: defaultdict[object, list[Disagreement]] = defaultdict(list)
    for each in disagreements:
        one, other = sorted(each.variants, key=lambda variant: variant.instances[0].sentence)
        key = each.check, folded(each.text), each.context, one.pattern, other.pattern
        same[key].append(replace(each, variants=(one, other)))
    for first, *rest in same.values():
        first.variants = _joined(first, rest, 0), _joined(first, rest, 1)
    return [first for first, *_ in same.values()]


def _joined(first: Disagreement, rest: Sequence[Disagreement], side: int) -> Variant:
    """Several checks may find the same place, which still counts once."""
    found = (each for one in (first, *rest) for each in one.variants[side].instances)
    instances = [*{(each.sentence, each.start, each.end): each for each in found}.values()]
    return Variant(first.variants[side].pattern, instances, len(instances))


def _distinct(disagreements: Iterable[Disagreement]) -> int:
    return len({folded(each.text) for each in disagreements})
