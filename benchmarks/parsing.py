"""`parse`: its accuracy beside UDPipe's, its speed and its memory."""

import sys
import tempfile
from pathlib import Path

from benchmarks import udpipe
from benchmarks.harness import (
    PARSES,
    STORE,
    Parse,
    answer,
    measure,
    medians,
    output,
    parse,
    run_parts,
    serving,
    table,
    treebank,
    yardstick,
)
from benchmarks.parallel import Rows, words_in

_UDPIPE, _AUTOTAGS, _PORTUGUESE, _SWEDISH, _ = PARSES
_LEMMA, _UPOS, _XPOS, _FEATS, _HEAD, _DEPREL = range(2, 8)
_ROUNDS = 5
_COPIES = 4, 40


def emptied(gold: Path, *, keep_tags: bool) -> str:
    """Return a treebank with no arcs and, unless they are kept, no lemmas, tags or features."""
    first = _HEAD if keep_tags else _LEMMA
    rows = (line.split("\t") for line in gold.read_text(encoding="utf-8").split("\n"))
    return "\n".join(
        "\t".join([*row[:first], *"_" * (len(row) - first)] if row[0].isdigit() else row)
        for row in rows
    )


def las(parsed: Rows, gold: Rows) -> float:
    """As in the shared tasks, a label's subtype does not count."""
    pairs = zip(parsed, gold, strict=True)
    right = (
        (a[_HEAD], a[_DEPREL].partition(":")[0]) == (b[_HEAD], b[_DEPREL].partition(":")[0])
        for a, b in pairs
    )
    return 100 * sum(right) / len(gold)


def accuracy_row(case: Parse, keep_tags: bool, *grammar: str) -> list[str]:
    gold = words_in(treebank(case.gold).read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.conllu")
        path.write_text(emptied(treebank(case.gold), keep_tags=keep_tags), encoding="utf-8")
        ours = words_in(output("parse", path, *grammar))
    theirs = words_in(parse(case.name).read_text(encoding="utf-8"))
    pairs = [*zip(ours, gold, strict=True)]
    cells = [
        "" if keep_tags else f"{100 * sum(a[n] == b[n] for a, b in pairs) / len(gold):.1f}"
        for n in (_UPOS, _FEATS, _LEMMA)
    ]
    has_peer = keep_tags or case is _AUTOTAGS
    peer = f"{las(theirs, gold):.1f}" if has_peer else ""
    return [case.gold, "gold" if keep_tags else "none", f"{las(ours, gold):.1f}", peer, *cells]


HEADINGS = ["Text", "Given tags", "LAS", "UDPipe's LAS", "UPOS", "FEATS", "LEMMA"]


def accuracy() -> None:
    tagged = [(case, True) for case in (_UDPIPE, _PORTUGUESE, _SWEDISH)]
    bare = [(case, False) for case in (_AUTOTAGS, _PORTUGUESE, _SWEDISH)]
    rows = (
        accuracy_row(case, keep_tags, f"--treebank={treebank(case.treebank)}", STORE)
        for case, keep_tags in tagged + bare
    )
    table(HEADINGS, rows)


def speed() -> None:
    """Whole HTTP requests to one worker, as in the benchmark `requests`."""
    dev, path = treebank(_UDPIPE.gold), "/v1/grammars/en/parse"
    tagged, bare = (emptied(dev, keep_tags=each).encode() for each in (True, False))
    with serving() as server:
        answer("grammar", "build", "en", treebank(_UDPIPE.treebank), "--server", server.url)
        tasks = {
            "`conllu.parse`": yardstick(dev),
            "`parse`, with gold tags": lambda: server.request(path, tagged),
            "`parse`, from bare words": lambda: server.request(path, bare),
            "UDPipe's parser, with gold tags": udpipe.parser(dev),
        }
        medians(tasks, 1)
        seconds = medians(tasks, _ROUNDS)
    base = seconds["`conllu.parse`"]
    rows = ([name, f"{each:.2f}", f"{each / base:.1f}"] for name, each in seconds.items())
    table(["Task", "s", "× `conllu.parse`"], rows)


def memory() -> None:
    bare, rows = emptied(treebank(_UDPIPE.gold), keep_tags=False), []
    with tempfile.TemporaryDirectory() as folder:
        path, grammar = Path(folder, "input.conllu"), f"--treebank={treebank(_UDPIPE.treebank)}"
        # The first run puts the grammar in the cache.
        for copies in 1, *_COPIES:
            path.write_text(bare * copies, encoding="utf-8")
            seconds, megabytes, _ = measure("parse", path, grammar, STORE)
            rows.append([f"{copies * len(words_in(bare)):,}", f"{seconds:.1f}", f"{megabytes:.0f}"])
    table(["Words", "s", "Peak MB"], rows[1:])


def run(*names: str) -> None:
    run_parts((accuracy, speed, memory), names)


if __name__ == "__main__":
    run(*sys.argv[1:])
