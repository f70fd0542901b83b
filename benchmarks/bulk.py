"""Jobs on real workers: scoring ten million words, and two workers against one.

`python -m benchmarks.bulk memory` or `workers` runs one half.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import psutil
from redis import Redis

from benchmarks.harness import STORE, TREEPROOF, answer, parse, table, treebank
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import CHUNK_BYTES
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof_store import redis_keys
from treeproof_store.connection.embedded import EmbeddedRedis
from treeproof_store.connection.urls import connect
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.client import Jobs

_ROUNDS = 3


class Site(NamedTuple):
    url: str
    redis: Redis
    jobs: Jobs

    def score(self, copies: int, method: str = "contrast") -> Json:
        corpus = _upload(parse("en_ewt-dev.udpipe"), copies)
        options = Options(method=method, groups=True)
        return self.jobs.submit_scoring("en", None, [corpus], options, "ndjson", 1000)

    def count(self) -> Json:
        if "counted" in (store := GrammarStore(self.redis)).names():
            store.delete("counted")
        settings = Settings(simulations=True, contrast=False)
        return self.jobs.submit_build(
            "counted", [_upload(treebank("en_ewt-train"))], settings, 1000
        )

    def wait(self, job: Json, meanwhile: Callable[[], None] = lambda: None) -> Json:
        while (job := self.jobs.get(job["id"]))["state"] in ("queued", "running"):
            meanwhile()
            time.sleep(0.1)
        assert job["state"] == "finished", job
        return job

    @contextmanager
    def worker(self) -> Iterator[psutil.Process]:
        before = self.jobs.workers()
        with subprocess.Popen([*TREEPROOF, "worker", "--quiet", "--redis", self.url]) as process:
            try:
                while any(now == before[lane] for lane, now in self.jobs.workers().items()):
                    assert process.poll() is None
                    time.sleep(0.1)
                yield psutil.Process(process.pid)
            finally:
                process.terminate()


def _upload(path: Path, copies: int = 1) -> Upload:
    data = path.read_bytes()
    starts = range(0, len(data), CHUNK_BYTES)
    return Upload(each[n : n + CHUNK_BYTES] for each in repeat(data, copies) for n in starts)


@contextmanager
def _site() -> Iterator[Site]:
    answer("grammar", "build", "bulk", treebank("en_ewt-train"), STORE)
    with (
        tempfile.TemporaryDirectory() as folder,
        EmbeddedRedis(Path(folder)) as embedded,
        connect(embedded.url, 60) as redis,
    ):
        export = Path(folder, "export")
        subprocess.run([*TREEPROOF, "grammar", "export", "bulk", export, STORE], check=True)
        answer("grammar", "import", "en", export, "--redis", embedded.url)
        yield Site(embedded.url, redis, Jobs(redis, timeout=3600, spool_bytes=2 << 30))


def _cpu_seconds(worker: psutil.Process) -> float:
    """Of the jobs that have ended."""
    times = [lane.cpu_times() for lane in worker.children()]
    return float(sum(each.children_user + each.children_system for each in times))


def _costs(site: Site, worker: psutil.Process, copies: int, method: str) -> list[str]:
    peak = 0

    def sample() -> None:
        nonlocal peak
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, *(each.memory_info().rss for each in worker.children(recursive=True)))

    def spooled(upload: str) -> int:
        return int(site.redis.hget(redis_keys.SPOOL_SIZES, upload) or 0)

    def redis_cpu() -> float:
        used = site.redis.info("cpu")
        return float(
            sum(used[f"used_cpu_{k}{c}"] for k in ("sys", "user") for c in ("", "_children"))
        )

    cpu, in_redis, start = _cpu_seconds(worker), redis_cpu(), time.process_time()
    job = site.score(copies, method)
    uploading, uploaded = time.process_time() - start, spooled(job["id"])
    job = site.wait(job, sample)
    while worker.children(recursive=True) != worker.children():
        time.sleep(0.1)
    start = time.process_time()
    written = sum(map(len, site.jobs.download(job["id"])))
    ferrying, words = uploading + time.process_time() - start, job["result"]["words"]
    stored = spooled(f"{job['id']}-output")
    site.jobs.cancel(job["id"])
    seconds = _cpu_seconds(worker) - cpu, ferrying, redis_cpu() - in_redis
    return [
        f"`{method}`",
        f"{words:,}",
        f"{peak / 1e6:.0f}",
        *(f"{1e6 * each / words:.1f}" for each in seconds),
        *(f"{size / words:.0f}" for size in (uploaded, stored, written)),
    ]


def memory() -> None:
    headings = ["Method", "Words", "Peak MB", "CPU µs a word: worker", "Replica", "Redis"]
    headings += ["Bytes a word: upload in Redis", "Result in Redis", "Result"]
    cases = (40, "contrast"), (400, "contrast"), (40, "wall")
    with _site() as site, site.worker() as worker:
        site.wait(site.score(1))  # fetches the grammar
        table(headings, (_costs(site, worker, *case) for case in cases))


def _seconds(site: Site, submit: Callable[[], Json]) -> float:
    """From the end of the upload to that of the job."""
    job, start = submit(), time.perf_counter()
    site.wait(job)
    seconds = time.perf_counter() - start
    site.jobs.cancel(job["id"])
    return seconds


def workers() -> None:
    with _site() as site, ExitStack() as stack:
        cases = {
            "One scoring of 754,410 words": partial(site.score, 30),
            "A build of en_ewt-train, `--no-contrast --simulations`": site.count,
        }
        times: dict[str, list[float]] = {name: [] for name in cases}
        for _ in range(2):
            stack.enter_context(site.worker())
            site.wait(site.score(1))
            for name, submit in cases.items():
                times[name].append(
                    statistics.median(_seconds(site, submit) for _ in range(_ROUNDS))
                )
    rows = [[name, f"{a:.1f}", f"{b:.1f}", f"{a / b:.2f}"] for name, (a, b) in times.items()]
    table(["Job, median of three", "One worker, s", "Two workers, s", "Ratio"], rows)


def run() -> None:
    memory()
    workers()


if __name__ == "__main__":
    {"memory": memory, "workers": workers}[sys.argv[1]]()
