"""Consistency in Penn trees: the derivation trees, speed and memory, and planted changes."""

import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from nltk import Tree

from benchmarks import planting
from benchmarks.harness import answer, data, measure, medians, table
from treeproof.consistency.penn.derivation import compose, decompose
from treeproof.consistency.penn.tables import Tables
from treeproof.formats.decoding import Text
from treeproof.formats.penn.brackets import PennTree, read_penn, write_penn

_PLANTED = 500


def run() -> None:
    craft = data() / "penn/craft.mrg"
    lines = craft.read_text(encoding="utf-8").removesuffix("\n").split("\n")
    with tempfile.TemporaryDirectory() as folder:
        rebuilding(craft, lines)
        speed(lines, Path(folder) / "trees.mrg")
        planted(lines, Path(folder) / "trees.mrg")


def rebuilding(craft: Path, lines: list[str]) -> None:
    tables, trees = Tables(), read_penn(Text(iter([craft.read_bytes()])), None, 1000, [])
    same = sum(
        isinstance(tree, PennTree)
        and Tree.fromstring(write_penn(compose(decompose(tree.root, tables).root)))
        == Tree.fromstring(line)
        for tree, line in zip(trees, lines, strict=True)
    )
    table(["Trees", "Rebuilt exactly"], [[f"{len(lines):,}", f"{same:,}"]])


def speed(lines: list[str], path: Path) -> None:
    sentence = next(line for line in lines if len(planting.overt(Tree.fromstring(line))) == 26)
    # Each copy gets a word of its own, so that it is no duplicate and has to be compared.
    numbered = [f"( (S (LS {number}) {sentence[2:-2]}) )" for number in range(20_000)]
    inputs = {
        "CRAFT": lines,
        "Its first half": lines[: len(lines) // 2],
        "One sentence, 10,000 times": [sentence] * 10_000,
        "… each with a number of its own": numbered[:10_000],
        "… and 20,000 of those": numbered,
    }
    rows = []
    for name, trees in inputs.items():
        path.write_text("\n".join(trees), encoding="utf-8")
        ours = measure("consistency", path, "--format=json")
        nltk = medians({"nltk": lambda trees=trees: [*map(Tree.fromstring, trees)]}, 1)["nltk"]
        ratio = f"{ours.seconds / nltk:.1f}"
        rows.append([name, f"{ours.seconds:.1f}", ratio, f"{ours.megabytes:.0f}"])
    table(["Input", "s", "× nltk's reading", "Peak MB"], rows)


def planted(lines: list[str], path: Path) -> None:
    def reported(trees: list[Tree]) -> defaultdict[int, set[tuple[str, int, int]]]:
        path.write_text("\n".join(tree.pformat(margin=10**9) for tree in trees), encoding="utf-8")
        return _by_line(answer("consistency", path, "--instances=100000"))

    before = reported([*map(Tree.fromstring, lines)])
    rows = []
    for changes in ([planting.rebracket, planting.relabel, planting.retag], [planting.adjoin]):
        trees = [*map(Tree.fromstring, lines)]
        sites = planting.plant(trees, changes, _PLANTED)
        after = reported(trees)
        found = Counter(
            change
            for change, site in sites
            if _is_newly_reported(
                before[site.line], after[site.line], site, change is planting.adjoin
            )
        )
        for change, count in Counter(change for change, _ in sites).items():
            rows.append([change.__name__, count, found[change]])
    table(["Change", "Planted", "Reported"], rows)


def _by_line(report: Any) -> defaultdict[int, set[tuple[str, int, int]]]:
    """Return the analysis and the span of each reported instance, by its line."""
    found = defaultdict(set)
    for nucleus in (nucleus for group in report["groups"] for nucleus in group["nuclei"]):
        for variant in nucleus["variants"]:
            for place in variant["instances"]:
                found[place["line"]].add(
                    (variant["analysis"].lower(), place["start"], place["end"])
                )
    return found


def _is_newly_reported(
    before: set[Any], after: set[Any], site: planting.Site, is_adjoined: bool
) -> bool:
    """Tell whether the report now has an analysis at the site that it did not have before.

    A change may show in any string that overlaps the site. After an adjunction, only the strings
    that do not reach past the site count, since those must not be reported.
    """
    last = site.end if is_adjoined else 10**9
    return any(start <= site.end and site.start <= end <= last for _, start, end in after - before)
