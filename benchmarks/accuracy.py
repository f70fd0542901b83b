"""How well each method finds the errors of five real parses."""

from typing import Any

from benchmarks.harness import (
    PARSES,
    STORE,
    Parse,
    answer,
    available,
    parse,
    stored,
    table,
    treebank,
)
from treeproof.evaluation.plot import method_name
from treeproof.methods.options import FORMULAS


def evaluate(case: Parse, *options: str) -> Any:
    grammar = f"--grammar={stored(case.treebank)}", STORE
    return answer("evaluate", parse(case.name), "--gold", treebank(case.gold), *grammar, *options)


def run() -> None:
    results = [
        evaluate(case, *(f"--formula={name}" for name in FORMULAS)) for case in available(PARSES)
    ]
    methods = [{method_name(m): m for m in result["methods"]} for result in results]
    shown = [name for name in methods[0] if "." not in name or name.startswith("wall")]
    table(
        ["AP / P@10", *(case.name for case in available(PARSES))],
        [
            ["LAS of the parse", *(f"{result['las']:.1f}" for result in results)],
            *([f"`{name}`", *(_ranking(each[name]) for each in methods)] for name in shown),
        ],
    )
    english = methods[0]
    table(
        [PARSES[0].name, "score ≤ 0", "P@5", "P@10", "P@15", "flagged", "P@5, flagged first"],
        (
            [name, *_as_in_2017(english[name])]
            for name in ("all", "high", "wall", "wall.A", "wall.E", "contrast")
        ),
    )
    swedish = methods[3]
    table(
        [PARSES[3].name, "words", "LAS below", "LAS above", "P", "R", "F1", "F0.5"],
        (
            [name, *_as_in_2010(swedish[name]["thresholds"]["zero"])]
            for name in ("frequency", "whole-rule", "bigram", "pos-pair")
        ),
    )


def _ranking(method: Any) -> str:
    return f"{method['ap']:.1f} / {method['precision_at']['10']:.1f}"


def _as_in_2017(method: Any) -> list[str]:
    zero, flagged = method["thresholds"]["zero"], method["flagged"]
    return [
        f"{zero['precision']:.1f} ({zero['below']['words']:,})" if zero["below"]["words"] else "",
        *(f"{method['precision_at'][share]:.1f}" for share in ("5", "10", "15")),
        f"{flagged['precision']:.1f} ({flagged['words']:,})",
        f"{flagged['first_precision_at']['5']:.1f}",
    ]


def _as_in_2010(cut: Any) -> list[str]:
    figures = cut["below"]["las"], cut["above"]["las"], cut["precision"], cut["recall"]
    return [f"{cut['below']['words']:,}", *(f"{x:.1f}" for x in (*figures, cut["f1"], cut["f05"]))]
