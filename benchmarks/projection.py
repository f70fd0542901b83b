"""`project` on the PUD sentences. `python -m benchmarks.projection speed` runs one part."""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import conllu
from udtools import Validator
from udtools.state import State

from benchmarks import udpipe
from benchmarks.harness import TREEPROOF, measure, medians, run_parts, table, yardstick
from benchmarks.parallel import Corpus, head_final, pud, without_morphology, words_in, write_copies
from treeproof.json_objects import Json
from treeproof_service.cli.main import treeproof

_LANGUAGES = {"pl": "Polish", "sv": "Swedish"}
# The pl pack is written from the first half alone.
_FIRST, _LAST = slice(500), slice(500, None)
_PAPER = "--skip=reattachment,repair"
# These are half of UDPipe's default passes and hidden layer, since eight parsers are trained.
_TRAINING = "iterations=5;hidden_layer=100"


def stages() -> None:
    columns, quarters = [], []
    for language, name in _LANGUAGES.items():
        corpus = pud(language)
        trees, figures = project(corpus)
        columns.append(
            {each["stage"]: f"{each['uas']:.1f} / {each['las']:.1f}" for each in figures}
        )
        ranked = sorted(zip(trees, corpus.gold, strict=True), key=lambda each: _confidence(each[0]))
        size = len(ranked) // 4
        parts = (ranked[n * size : (n + 1) * size] for n in range(4))
        quarters.append([name, *(_accuracy(*zip(*part, strict=True)) for part in parts)])
    rows = [[f"`{stage}`", *(column[stage] for column in columns)] for stage in columns[0]]
    table(["After", *_LANGUAGES.values()], rows)
    table(["Trees by confidence", "Lowest quarter", "Second", "Third", "Highest"], quarters)


def validity() -> None:
    rows = []
    for language, name in _LANGUAGES.items():
        trees, figures = project(pud(language))
        rows.append(
            [
                name,
                *invalid(trees, language),
                f"{figures[-1]['uas']:.1f} / {figures[-1]['las']:.1f}",
            ]
        )
    table(
        ["Language", "Sentences that fail the validator, %", "Commonest errors", "UAS / LAS"], rows
    )


def invalid(trees: Sequence[str], language: str) -> tuple[str, str]:
    """Only errors in the trees count. The tags, the features and the text are the input's."""
    validator, errors, failed = Validator(lang=language, output=None), Counter[str](), 0
    for tree in trees:
        state = State()
        state.comment_start_line = state.sentence_line = state.current_line = 1
        validator.validate_sentence([*tree.strip().split("\n"), ""], state)
        own = {
            e.testid for e in state.error_tracker if e.is_error() and str(e.testclass) == "SYNTAX"
        }
        errors.update(own)
        failed += bool(own)
    return f"{100 * failed / len(trees):.1f}", ", ".join(
        f"{e} {n}" for e, n in errors.most_common(3)
    )


def pack() -> None:
    corpus, rows = pud("pl"), []
    for rules in ("ud", "pl"):
        of_all = project(corpus, f"--rules={rules}")[0]
        alone = project(corpus.part(_LAST), f"--rules={rules}")[0]
        halves = (_accuracy(of_all[half], corpus.gold[half]) for half in (_FIRST, _LAST))
        rows.append([f"`{rules}`", *halves, _accuracy(alone, corpus.gold[_LAST])])
    table(["Pack", "First 500", "Last 500", "Last 500, projected alone"], rows)


def harder() -> None:
    rows: dict[str, list[str]] = {}
    for corpus in map(pud, _LANGUAGES):
        turned = head_final(corpus)
        for name, changed in {
            "No lemmas, XPOS or features": without_morphology(corpus),
            "No alignment files": corpus._replace(forward=[], reverse=[]),
            "Made head-final, no alignment files": turned._replace(forward=[], reverse=[]),
            "Only the first 100 pairs": corpus.part(slice(100)),
        }.items():
            rows.setdefault(name, [name]).append(_accuracy(project(changed)[0], changed.gold))
    table(["Input", *_LANGUAGES.values()], rows.values())


def parser() -> None:
    """Train a parser on projected trees, as the paper does, and test it on other sentences."""
    rows: dict[str, list[str]] = {}
    for language, rules in (("pl", "--rules=pl"), ("sv", "--rules=ud")):
        training, test = (pud(language).part(half) for half in (_FIRST, _LAST))
        for name, trees in {
            "Projected by the paper's stages": project(training, rules, _PAPER)[0],
            "Projected by all stages": project(training, rules)[0],
            "The same, with `--filter`": project(training, rules, "--filter")[0],
            "Gold": training.gold,
        }.items():
            parse = udpipe.trained("".join(trees), _TRAINING)("".join(test.target))
            rows.setdefault(name, [name]).append(_accuracy(_sentences(parse), test.gold))
    table(["UDPipe's training trees", "Polish, `pl`", "Swedish, `ud`"], rows.values())


def speed() -> None:
    """Time from the files to the written output. Only the last row also starts Python and numba."""
    rows = []
    for language, rules, copies in (
        ("pl", "ud", 1),
        ("pl", "pl", 1),
        ("sv", "ud", 1),
        ("sv", "ud", 10),
    ):
        with tempfile.TemporaryDirectory() as folder:
            files = [*write_copies(pud(language), copies, Path(folder)), f"-o{folder}/trees"]
            arguments = ["project", *files, f"--rules={rules}", "--k=10", _PAPER]
            here = partial(treeproof, arguments, standalone_mode=False)
            tasks = {
                "peer": yardstick(Path(folder, "target")),
                "ours": here if copies == 1 else partial(measure, *arguments),
            }
            peer, ours = medians(tasks, rounds=5 if copies == 1 else 3).values()
        figures = f"{copies * 1000:,}", f"{peer:.2f}", f"{ours:.2f}", f"{ours / peer:.1f}"
        rows.append([f"{_LANGUAGES[language]}, `{rules}`", *figures])
    table(["Target", "Pairs", "`conllu.parse`, s", "The paper's stages, s", "Ratio"], rows)


def memory() -> None:
    rows = []
    for copies in (10, 100):
        with tempfile.TemporaryDirectory() as folder:
            files = write_copies(pud("pl"), copies, Path(folder))
            runs = [measure("project", *files, *options) for options in ([_PAPER], [])]
        rows.append([f"{copies * 1000:,}", *(f"{run.megabytes:.0f}" for run in runs)])
    table(["Pairs", "The paper's stages, peak MB", "All stages, peak MB"], rows)


def project(corpus: Corpus, *options: str) -> tuple[list[str], list[Json]]:
    """Run the command, and return the sentences that it writes and its figures for each stage."""
    with tempfile.TemporaryDirectory() as folder:
        summary = Path(folder, "summary")
        files = [*_write(corpus, Path(folder)), f"--summary={summary}"]
        command = [*TREEPROOF, "project", *files, *options]
        run = subprocess.run(command, capture_output=True, encoding="utf-8")
        assert run.returncode == 0, run.stderr
        return _sentences(run.stdout), json.loads(summary.read_bytes())["stages"]


def _write(corpus: Corpus, folder: Path) -> list[str]:
    """Write the corpus, and return the options that name its files."""
    given = {role: texts for role, texts in corpus._asdict().items() if texts}
    for role, texts in given.items():
        (folder / role).write_text("".join(texts), encoding="utf-8")
    return [f"--{role}={folder / role}" for role in given]


def _sentences(text: str) -> list[str]:
    return [f"{sentence}\n\n" for sentence in text.split("\n\n")[:-1]]


def _confidence(sentence: str) -> float:
    return float(conllu.parse(sentence)[0].metadata["treeproof_confidence"])


def _accuracy(trees: Sequence[str], gold: Sequence[str]) -> str:
    """Return UAS / LAS over all words, counted without the product's code."""
    ours, theirs = (
        [(row[6], row[7].partition(":")[0]) for text in each for row in words_in(text)]
        for each in (trees, gold)
    )
    words = [*zip(ours, theirs, strict=True)]
    attached, labelled = sum(a[0] == b[0] for a, b in words), sum(a == b for a, b in words)
    return f"{100 * attached / len(words):.1f} / {100 * labelled / len(words):.1f}"


def run(names: Sequence[str] = ()) -> None:
    run_parts([stages, validity, pack, harder, parser, speed, memory], names)


if __name__ == "__main__":
    run(sys.argv[1:])
