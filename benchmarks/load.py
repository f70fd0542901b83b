"""Steady traffic on two replicas, while the grammar is rebuilt again and again.

For a shorter run: python -m benchmarks.load --seconds 60 --every 15 --no-contrast
"""

import argparse
import json
import os
import statistics
import subprocess
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from benchmarks.harness import TREEPROOF, table, treebank
from benchmarks.traffic import (
    Connection,
    Replica,
    Store,
    keyed_store,
    replica,
    running,
    scoring,
    sentences,
)

# On two cores, this much traffic leaves one core to the rebuilds.
_CLIENTS, _REQUESTS_A_SECOND = 8, 40
_MB = 1e6


@dataclass
class _Tally:
    """The times, answers and failures of one kind of request."""

    body: bytes
    seconds: list[float] = field(default_factory=list)
    answers: set[bytes] = field(default_factory=set)
    failures: list[OSError] = field(default_factory=list)


def run(seconds: int = 600, every: int = 60, contrast: bool = True) -> None:
    tallies = {"One sentence": _Tally(sentences(1, 1)), "20 sentences": _Tally(sentences(2, 20))}
    with (
        keyed_store() as store,
        replica(store, 1) as first,
        replica(store, 1) as second,
        running(store, "worker"),
        ThreadPoolExecutor(_CLIENTS) as pool,
    ):
        replicas, memory = (first, second), []
        _rebuild(store, first, 0, contrast)
        start = time.perf_counter()
        clients = [
            pool.submit(
                _client, store, replicas[n % 2], [*tallies.values()][n // 2 % 2], at, seconds
            )
            for n, at in enumerate(start + n / _REQUESTS_A_SECOND for n in range(_CLIENTS))
        ]
        for number in range(1, seconds // every + 1):
            _rebuild(store, replicas[number % 2], number, contrast)
            time.sleep(max(0, start + number * every - time.perf_counter()))
            memory.append([f"{time.perf_counter() - start:.0f}", *map(_memory, replicas)])
        for client in clients:
            client.result()
        table(
            ["Body", "Requests", "Failed", "Versions", "Wrong answers", "Median ms", "p99 ms"],
            [[name, *_summary(store, tally)] for name, tally in tallies.items()],
        )
    table(["After seconds", "First replica's worker, resident MB", "Second's"], memory)


def _rebuild(store: Store, server: Replica, number: int, contrast: bool) -> None:
    """Rebuild the grammar in a job. Each rebuild leaves out another fiftieth of en_ewt-small."""
    blocks = treebank("en_ewt-small").read_bytes().split(b"\n\n")
    kept = b"\n\n".join(block for n, block in enumerate(blocks) if n % 50 != number % 50)
    (store.folder / "train.conllu").write_bytes(kept + b"\n\n")
    declared = store.folder / "grammars.toml"
    lines = "format = 1", "[grammars.en]", 'sources = ["train.conllu"]'
    declared.write_text("\n".join([*lines, f"contrast = {json.dumps(contrast)}"]))
    command = [*TREEPROOF, "grammar", "sync", declared, "--no-collect"]
    command += ["--server", f"127.0.0.1:{server.port}"]
    environment = os.environ | {"TREEPROOF_API_KEY": store.key}
    subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)


def _client(store: Store, server: Replica, tally: _Tally, start: float, seconds: int) -> None:
    """Send requests at a steady rate.

    A request is timed from when it was due, so a stall shows in all the requests that it delays.
    """
    request, connection = scoring(store, tally.body), Connection(server.port)
    for number in range(seconds * _REQUESTS_A_SECOND // _CLIENTS):
        due = start + number * _CLIENTS / _REQUESTS_A_SECOND
        time.sleep(max(0, due - time.perf_counter()))
        try:
            tally.answers.add(connection.ask(request))
        except OSError as error:
            tally.failures.append(error)
            connection.close()
            connection = Connection(server.port)
        tally.seconds.append(time.perf_counter() - due)
    connection.close()


def _memory(server: Replica) -> str:
    return ", ".join(f"{worker.memory_info().rss / _MB:.0f}" for worker in server.workers)


def _summary(store: Store, tally: _Tally) -> Sequence[object]:
    """Return the table's row for one kind of request.

    An answer is right if a new process gives the same answer with the version that it names.
    """
    answers = [*map(json.loads, tally.answers)]
    right = {v: _checked(store, tally.body, v) for v in {a["grammar"]["version"] for a in answers}}
    scores = {json.dumps(each["sentences"]) for each in right.values()}
    assert len(scores) == len(right), "Two versions agree, so a mix of them would not show."
    wrong = sum(each != right[each["grammar"]["version"]] for each in answers)
    percentiles = statistics.quantiles(tally.seconds, n=100)
    times = (f"{1e3 * percentiles[n - 1]:.1f}" for n in (50, 99))
    return f"{len(tally.seconds):,}", len(tally.failures), len(right), wrong, *times


def _checked(store: Store, body: bytes, version: str) -> dict[str, object]:
    command = [*TREEPROOF, "check", "-", f"--grammar=en@{version}", "--format=json"]
    environment = os.environ | {"TREEPROOF_CACHE_DIR": str(store.folder / "cache")}
    command += ["--redis", store.url]
    done = subprocess.run(command, input=body, env=environment, capture_output=True, check=True)
    return json.loads(done.stdout)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--every", type=int, default=60, help="Seconds between rebuilds.")
    parser.add_argument("--contrast", action=argparse.BooleanOptionalAction, default=True)
    run(**vars(parser.parse_args()))
