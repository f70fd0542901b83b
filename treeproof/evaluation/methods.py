"""Choosing the methods to evaluate, and trying each on a parse."""

from collections.abc import Sequence

from treeproof.checking.estimates import for_input
from treeproof.checking.input_warnings import InputWarnings
from treeproof.checking.suspects import Selection
from treeproof.errors import Remark
from treeproof.evaluation import figures
from treeproof.formats.conll.pairing.pairs import Pair, Pairing
from treeproof.formats.conll.sentence import Batch
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.methods.counts.method import NGRAM_METHODS
from treeproof.methods.options import Options
from treeproof.methods.registry import METHODS
from treeproof.progress import Progress, no_progress


def combinations(named: Sequence[str], formulas: Sequence[str], revisions: str) -> list[Options]:
    usual = [name for name, method in METHODS.items() if not method.is_optional()]
    methods: list[str | None] = [*dict.fromkeys(named)] if named else [None, *usual]
    # The formulas go to the methods that take one. If none does, `Options` raises the error.
    weighted = [method for method in methods if method in NGRAM_METHODS] or methods
    return [
        Options(method=method, formula=formula, revisions=revisions)
        for method in methods
        for formula in dict.fromkeys(formulas if formulas and method in weighted else ["0"])
    ]


def evaluate_methods(
    parse: list[Batch],
    gold: list[Batch],
    pairing: Pairing,
    methods: Sequence[tuple[Options, Scorer]],
    selection: Selection | None,
    progress: Progress = no_progress,
) -> Json:
    """`methods` has a scorer for each of the `combinations`."""
    tried, scorers = [*methods], [scorer for _, scorer in methods]
    # The grammar's default method is tried only if it is none of the usual ones.
    if not tried[0][0].method and not METHODS[scorers[0].provenance.method].is_optional():
        del tried[0]
    batches = [*parse, *gold]
    for number, (asked, scorer) in enumerate(tried):
        if scorer.provenance.calibrated is not None:
            scorer, again = for_input(scorer, parse)
            tried[number], batches = (asked, scorer), [*again, *gold]
    result = figures.evaluate(pairing, tried, selection, lambda done: progress("scoring", done))
    warnings = _warnings(scorers, pairing.pairs, batches)
    return result | {
        "problems": [each.to_json(with_file=True) for batch in batches for each in batch.problems],
        "warnings": [each.to_json(with_file=True) for each in warnings],
    }


def _warnings(scorers: list[Scorer], pairs: list[Pair], batches: list[Batch]) -> list[Remark]:
    warnings = [warning for batch in batches for warning in batch.warnings]
    for scorer in scorers:
        input_warnings = InputWarnings(scorer.provenance)
        input_warnings.add([pair.parsed for pair in pairs])
        warnings += scorer.provenance.warnings + input_warnings.warnings()
    return list(dict.fromkeys(warnings))
