"""The uses of the contrast model: learning with no treebank, filter, profiles and repair."""

import random
import tempfile
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.harness import (
    PARSES,
    STORE,
    Parse,
    answer,
    available,
    output,
    parse,
    stored,
    table,
    treebank,
)

_SAMPLE_WORDS = 2000
_SAMPLES = 10

Rows = list[list[str]]


class Sentence(NamedTuple):
    parsed: Rows
    gold: Rows


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        columns = [_measure(case, Path(folder)) for case in available(PARSES)]
    table(
        ["", *(case.name for case in available(PARSES))],
        ([name, *(column.get(name, "") for column in columns)] for name in columns[-1]),
    )


def sentences_of(case: Parse) -> list[Sentence]:
    sides = _read(parse(case.name).read_text()), _read(treebank(case.gold).read_text())
    return [Sentence(*pair) for pair in zip(*sides, strict=True)]


def calibrate(
    sentences: list[Sentence], grammar: tuple[str, str], folder: Path, seed: int
) -> list[Sentence]:
    """Fit the profile "parser" to random sentences, and return all the others."""
    rest, sample = random.Random(seed).sample(sentences, len(sentences)), []
    while sum(len(sentence.gold) for sentence in sample) < _SAMPLE_WORDS:
        sample.append(rest.pop())
    parsed, gold = _write(folder, sample)
    answer("calibrate", "parser", parsed, "--gold", gold, *grammar)
    return rest


def _measure(case: Parse, folder: Path) -> dict[str, str]:
    sentences = sentences_of(case)
    grammar = f"--grammar={stored(case.treebank)}", STORE
    figures = _without_treebank(case, grammar) | _filter(sentences, grammar, folder)
    figures |= _with_profiles(sentences, grammar, folder, "Profile")
    if (confidences := parse(case.name).with_suffix(".confidence.txt")).exists():
        rows = (row for sentence in sentences for row in sentence.parsed)
        for row, value in zip(rows, confidences.read_text().split(), strict=True):
            row[9] = f"Confidence={value}"
        figures |= _with_profiles(sentences, grammar, folder, "With the parser's confidence")
    return figures


def _without_treebank(case: Parse, grammar: tuple[str, str]) -> dict[str, str]:
    files = parse(case.name), "--gold", treebank(case.gold)
    [wall] = answer("evaluate", *files, *grammar, "--method=wall")["methods"]
    [alone] = answer("evaluate", *files, "--method=contrast")["methods"]
    return {
        "No treebank: AP": f"{alone['ap']:.1f}",
        "No treebank: ahead of `wall` with one": f"{alone['ap'] - wall['ap']:+.1f}",
    }


def _filter(sentences: list[Sentence], grammar: tuple[str, str], folder: Path) -> dict[str, str]:
    text = output("filter", _write(folder, sentences)[0], *grammar, "--keep=50%")
    kept = [sentences[int(line.split()[-1])] for line in text.split("\n") if line.startswith("#")]
    fewer = 1 - _error_rate(kept) / _error_rate(sentences)
    length = fmean(len(s.gold) for s in kept) / fmean(len(s.gold) for s in sentences)
    return {
        "Filter, keeping half: fewer errors a word": f"{fewer:.1%}",
        "Filter: mean sentence length": f"{length - 1:+.1%}",
    }


def _with_profiles(
    sentences: list[Sentence], grammar: tuple[str, str], folder: Path, title: str
) -> dict[str, str]:
    results = []
    for seed in range(_SAMPLES):
        rest = calibrate(sentences, grammar, folder, seed)
        profile = (*grammar, "--profile=parser")
        parsed, gold = _write(folder, rest)
        [own] = answer("evaluate", parsed, "--gold", gold, *profile, "--method=contrast")["methods"]
        results.append((own["ap"], own["calibration_error"], gain(rest, profile, folder)))
    aps, errors, gains = zip(*results, strict=True)
    return {
        f"{title}: AP (lowest)": f"{fmean(aps):.1f} ({min(aps):.1f})",
        f"{title}: calibration error (highest)": f"{fmean(errors):.3f} ({max(errors):.3f})",
        f"{title}: samples over 0.02": f"{sum(error > 0.02 for error in errors)} of {_SAMPLES}",
        f"{title}: LAS gained by repair (lowest)": f"{fmean(gains):+.2f} ({min(gains):+.2f})",
    }


def gain(sentences: list[Sentence], grammar: tuple[str, ...], folder: Path) -> float:
    repaired = _read(output("repair", _write(folder, sentences)[0], *grammar))
    after = [s._replace(parsed=rows) for s, rows in zip(sentences, repaired, strict=True)]
    return 100 * (_error_rate(sentences) - _error_rate(after))


def _error_rate(sentences: list[Sentence]) -> float:
    return fmean(
        (ours[6], ours[7].split(":")[0]) != (theirs[6], theirs[7].split(":")[0])
        for sentence in sentences
        for ours, theirs in zip(*sentence, strict=True)
    )


def _read(text: str) -> list[Rows]:
    blocks = [[line.split("\t") for line in block.split("\n")] for block in text.split("\n\n")]
    return [words for block in blocks if (words := [row for row in block if row[0].isdigit()])]


def _write(folder: Path, sentences: list[Sentence]) -> list[Path]:
    """Write the parse and the gold file. Each sentence gets its index as its id."""
    paths = [folder / "parse.conllu", folder / "gold.conllu"]
    for path, side in zip(paths, zip(*sentences, strict=True), strict=True):
        blocks = (
            "\n".join([f"# sent_id = {number}", *map("\t".join, rows), "\n"])
            for number, rows in enumerate(side)
        )
        path.write_text("".join(blocks), encoding="utf-8")
    return paths
