"""Whether the servers of both sides answer the same requests as quickly."""

import json
import math
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Server, table, treebank
from benchmarks.release.sides import ROOT, Release, Side, cache_key, completed
from benchmarks.requests import METHODS, QUERIES, SCORE, long_sentences

_SLOWER = 1.05
# A request is repeated until its ratio is known to within this share, or its time is used up.
_PRECISION, _FEWEST_ROUNDS, _SECONDS_EACH = 0.025, 16, 45
_PATIENCE_SECONDS = 900


class Timing(NamedTuple):
    """Each side's median seconds, and the median ratio with its 95% confidence interval."""

    old: float
    new: float
    ratio: float
    low: float
    high: float
    rounds: int

    @classmethod
    def of(cls, old: Sequence[float], new: Sequence[float]) -> "Timing":
        ratios = sorted(after / before for before, after in zip(old, new, strict=True))
        # The number of ratios below the true median has a binomial distribution.
        outer = max(0, math.floor((len(ratios) - 1.96 * math.sqrt(len(ratios))) / 2) - 1)
        medians = map(statistics.median, (old, new, ratios))
        return cls(*medians, ratios[outer], ratios[-1 - outer], len(ratios))


def _treebank(release: Release, name: str, small: bool) -> Path:
    return release.root / "examples/treebank.conllu" if small else treebank(name).resolve()


def old_grammar(release: Release, small: bool) -> Path:
    """Return an export of the grammar with which both servers score."""
    train = _treebank(release, "en_ewt-train", small)
    kept = release.folder / f"grammar-{cache_key([train.read_bytes()])}"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as scratch, completed(kept) as partial:
            side = Side(release.root, Path(scratch, "side"))
            side.output("grammar", "build", "en", train, "--simulations")
            side.output("grammar", "export", "en", partial / "en")
    return kept / "en"


def request_times(release: Release, small: bool) -> bool:
    export, dev = old_grammar(release, small), _treebank(release, "en_ewt-dev", small)
    with (
        tempfile.TemporaryDirectory() as scratch,
        _serving(Side(release.root, Path(scratch, "old")), export) as old,
        _serving(Side(ROOT, Path(scratch, "new")), export) as new,
    ):
        passed = []

        def row(name: str, path: str, body: bytes | None) -> list[object]:
            is_same = old.request(path, body) == new.request(path, body)
            timing = _time(old, new, path, body, 2 if small else _SECONDS_EACH)
            passed.append(is_same and timing.low <= _SLOWER)
            speed = "SLOWER" if timing.low > _SLOWER else "not resolved"
            return [
                name,
                *(f"{1e3 * seconds:.2f}" for seconds in (timing.old, timing.new)),
                f"{timing.ratio:.3f}",
                f"{timing.low:.3f} to {timing.high:.3f}",
                timing.rounds,
                "yes" if timing.high <= _SLOWER else speed,
                "same" if is_same else "DIFFERENT",
            ]

        headings = "Request|Old, ms|New, ms|New/old|95% interval|Rounds|At most 1.05|Answer"
        table(headings.split("|"), (row(*each) for each in _requests(dev.read_bytes())))
    return all(passed)


def _requests(body: bytes) -> Iterator[tuple[str, str, bytes | None]]:
    sentence = body.split(b"\n\n")[1] + b"\n\n"
    yield from ((f"The file, `{query}`", SCORE + query, body) for query in QUERIES)
    yield "`/healthz`", "/healthz", None
    yield from ((f"One sentence, `{query}`", SCORE + query, sentence) for query in METHODS)
    for shape in ("joined", "flat", "chain"):
        long = long_sentences(body, shape)
        yield from ((f"Long, {shape}, `{query}`", SCORE + query, long) for query in METHODS)


def _time(old: Server, new: Server, path: str, body: bytes | None, seconds: float) -> Timing:
    """Time one request on both servers. They alternate, and each goes first equally often."""
    times: tuple[list[float], list[float]] = [], []
    start = time.monotonic()
    while True:
        for side in (0, 1, 1, 0) * (_FEWEST_ROUNDS // 2):
            before = time.perf_counter()
            (old, new)[side].request(path, body)
            times[side].append(time.perf_counter() - before)
        timing, spent = Timing.of(*times), time.monotonic() - start
        # Quick requests go on for a second, so that no single busy moment covers them all.
        if spent > seconds or (spent > 1 and timing.high - timing.low <= 2 * _PRECISION):
            return timing


@contextmanager
def _serving(side: Side, export: Path) -> Iterator[Server]:
    side.output("grammar", "import", "en", export)
    log, deadline = side.folder / "log", time.monotonic() + _PATIENCE_SECONDS
    command = [*side.command, "serve", "--host=127.0.0.1", "--port=0", "--workers=1"]
    with (
        log.open("wb") as errors,
        subprocess.Popen(command, cwd=side.folder, env=side.environment, stderr=errors) as process,
    ):

        def pause() -> None:
            if process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The server did not start:\n{log.read_text()}")
            time.sleep(0.2)

        try:
            while not (ready := re.search(r"ready at (http://(\S+))", log.read_text())):
                pause()
            server = Server(ready[1], side.folder, HTTPConnection(ready[2]))
            # The job worker loads its kernels as it starts, which would slow the first requests.
            while not all(json.loads(server.request("/v1/jobs"))["workers"].values()):
                pause()
            yield server
        finally:
            process.terminate()
