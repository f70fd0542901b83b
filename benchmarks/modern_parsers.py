"""Repairs and expected errors with no corrected sample, and second opinions."""

from collections.abc import Callable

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
from benchmarks.parallel import words_in

# Given a treebank's name, this builds its grammar and returns the options that name it.
Grammars = Callable[[str], tuple[str, str]]

_SMALL, _TRAIN = "en_ewt-small", "en_ewt-train"
_ENGLISH = "udpipe", "udpipe-autotags", "biaffine", "roberta"
CASES = (
    *(Parse(f"en_ewt-dev.{n}", "en_ewt-dev", size) for size in (_SMALL, _TRAIN) for n in _ENGLISH),
    *(case for case in available(PARSES) if not case.name.startswith("en_")),
    Parse("la_aquinas.llm", "la_aquinas", "la_ittb-small"),
)
# The treebank, the parse and its second opinion.
_OPINIONS = (
    (_TRAIN, "roberta", "biaffine"),
    (_TRAIN, "biaffine", "roberta"),
    (_SMALL, "udpipe", "biaffine"),
    (_TRAIN, "roberta", "udpipe"),
    (_TRAIN, "biaffine", "udpipe"),
    (_SMALL, "udpipe", "udpipe-autotags"),
)


def run() -> None:
    estimates(_plain)
    second_opinions(_plain)


def estimates(grammars: Grammars) -> None:
    rows = []
    for case in available(CASES):
        grammar, given = grammars(case.treebank), parse(case.name)
        errors, words = _errors(given.read_text(), case.gold), len(words_in(given.read_text()))
        answer("calibrate", "estimated", given, *grammar)
        expected = (
            sum(s["expected_errors"] for s in answer("check", given, *grammar, *more)["sentences"])
            for more in (["--no-groups"], ["--no-groups", "--profile=estimated"])
        )
        gain = 100 * (errors - _errors(output("repair", given, *grammar), case.gold)) / words
        ratios = (f"{each / errors:.2f}" for each in expected)
        rows.append(
            [case.name, case.treebank, f"{100 - 100 * errors / words:.1f}", f"{gain:+.2f}", *ratios]
        )
    headings = "LAS", "`repair` gains", "Expected ÷ true errors: plain", "With the estimate"
    table(["Parse", "Grammar", *headings], rows)


def second_opinions(grammars: Grammars) -> None:
    rows, gold = [], "en_ewt-dev"
    for source, first, second in _OPINIONS:
        grammar, given = grammars(source), parse(f"{gold}.{first}")
        opinion = f"--second-opinion={parse(f'{gold}.{second}')}"
        evaluate = "evaluate", given, "--gold", treebank(gold), "--method=contrast", *grammar
        alone, together = (answer(*evaluate, *more) for more in ([], [opinion]))
        gain = alone["errors"] - _errors(output("repair", given, *grammar, opinion), gold)
        figures = (f"{each['methods'][0]['ap']:.1f}" for each in (alone, together))
        rows.append([first, second, source, *figures, f"{100 * gain / alone['words']:+.2f}"])
    table(["Parse", "Second opinion", "Grammar", "AP alone", "AP with it", "`repair` gains"], rows)


def _plain(name: str) -> tuple[str, str]:
    return f"--grammar={stored(name)}", STORE


def _errors(text: str, gold: str) -> int:
    pairs = zip(words_in(text), words_in(treebank(gold).read_text()), strict=True)
    return sum((a[6], a[7].split(":")[0]) != (b[6], b[7].split(":")[0]) for a, b in pairs)
