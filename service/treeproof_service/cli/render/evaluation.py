"""An evaluation as tables."""

from collections.abc import Iterable, Iterator

from treeproof.errors import counted, printable
from treeproof.evaluation.figures import SHARES
from treeproof.evaluation.plot import method_name
from treeproof.json_objects import Json
from treeproof_service.cli.render.text import table

_THRESHOLDS = {"zero": "zero", "best_f1": "best F1", "best_f05": "best F0.5", "asked": "asked"}
_BREAKDOWNS = {
    "labels": ("The gold labels with the most errors", ["label", "words", "errors"]),
    "confusions": ("The commonest confusions of labels", ["gold", "parsed", "errors"]),
    "lengths": ("Errors by the length of the gold arc", ["length", "words", "errors"]),
}
# The JSON has all the rows.
_MOST_ROWS = 10


def as_tables(evaluation: Json) -> Iterator[str]:
    methods = evaluation["methods"]
    yield (
        f"{counted(evaluation['words'], 'word')}, {counted(evaluation['errors'], 'error')}: "
        f"LAS {evaluation['las']:.2f}, UAS {evaluation['uas']:.2f}. Figures are percentages."
    )
    if any((unaligned := evaluation["unaligned"]).values()):
        yield (
            f"{counted(unaligned['parse'], 'word')} of the parse and {unaligned['gold']:,} of the "
            "gold file could not be aligned, so LAS and UAS are F1 scores."
        )
    yield from _section(
        "Ranking, with 95% intervals. P@n is the precision in the most suspect n% of the words.",
        ["AP", "", "AUC", "", *(f"P@{share}" for share in SHARES)],
        ([method_name(method), *_ranking(method)] for method in methods),
    )
    yield from _section(
        "LAS after correcting the most suspect words.",
        [f"{share}%" for share in SHARES],
        ([method_name(method), *_figures(method["las_after"].values())] for method in methods),
    )
    if any(method["flagged"]["words"] for method in methods):
        yield from _section(
            "Flagged words, and P@n when they are reviewed first.",
            ["words", "P", "R", "revision right", "scoring 0", "P", *(f"P@{n}" for n in SHARES)],
            ([method_name(method), *_flagged(method["flagged"])] for method in methods),
        )
    yield from _section(
        "Words at or below a threshold, and above it. The best thresholds are fitted to this file.",
        "threshold score below UAS LAS above UAS LAS P R F1 F0.5".split(),
        (
            [method_name(method), _THRESHOLDS[name], *_threshold(cut)]
            for method in methods
            for name, cut in method["thresholds"].items()
        ),
    )
    yield from _breakdowns(methods)
    for method in methods:
        if method["calibration_error"] is not None:
            source = method["signature"].rpartition("|")[2].partition(":")[0]
            how = source if source == "uncalibrated" else f"with the {source}"
            name, error = method["method"], method["calibration_error"]
            yield f"\nCalibration error of {name}, {how}: {error:.3f}"
    yield ""
    yield methods[0]["signature"].partition("|method")[0]


def _section(title: str, headings: list[str], rows: Iterable[list[str]]) -> Iterator[str]:
    yield ""
    yield title
    yield from table([["method", *headings], *rows])


def _breakdowns(methods: list[Json]) -> Iterator[str]:
    found = "selected" if "asked" in methods[0]["thresholds"] else "flagged"
    for name, (title, columns) in _BREAKDOWNS.items():
        by_method = [method["breakdown"][name][:_MOST_ROWS] for method in methods]
        rows = [
            [*(_cell(same[0][key]) for key in columns), *_figures(row["found"] for row in same)]
            for same in zip(*by_method, strict=True)
            if same[0]["errors"]
        ]
        if rows:
            yield ""
            yield f"{title}, and the share of them that each method {found}."
            names = columns.index("words" if "words" in columns else "errors")
            yield from table([[*columns, *map(method_name, methods)], *rows], left=names)


def _cell(value: str | int) -> str:
    return printable(value) if isinstance(value, str) else f"{value:,}"


def _ranking(method: Json) -> Iterator[str]:
    for name in ("ap", "auc"):
        yield from _figures([method[name]])
        interval = method[f"{name}_interval"]
        yield "({}–{})".format(*_figures(interval)) if interval else ""
    yield from _figures(method["precision_at"].values())


def _flagged(flagged: Json) -> Iterator[str]:
    yield f"{flagged['words']:,}"
    yield from _figures(flagged[name] for name in ("precision", "recall", "revision_right"))
    yield f"{flagged['zero_scoring']['words']:,}"
    yield from _figures([flagged["zero_scoring"]["precision"]])
    yield from _figures(flagged["first_precision_at"].values())


def _threshold(cut: Json) -> Iterator[str]:
    yield f"{cut['threshold']:.6g}"
    for side in (cut["below"], cut["above"]):
        yield f"{side['words']:,}"
        yield from _figures([side["uas"], side["las"]])
    yield from _figures(cut[name] for name in ("precision", "recall", "f1", "f05"))


def _figures(values: Iterable[float | None]) -> list[str]:
    return ["-" if value is None else f"{value:.1f}" for value in values]
