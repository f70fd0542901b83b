"""Workers that are killed in the middle of a job, and jobs that treeproof did not write."""

import json
import os
import pickle
import signal
import socket
import threading
import time
from pathlib import Path

import psutil
import pytest

from tests.support.chunks import needed_chunks, stored_chunks
from tests.support.commands import is_alive, wait_until
from tests.support.site import BODY
from tests.support.trees import KETTLE, TREEBANK, batches, conllu
from tests.support.workers import ended, jobs_on, submit_build, submit_scoring, workers
from treeproof.checking import sharding
from treeproof.checking.check import Check
from treeproof.checking.outputs import as_ndjson
from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.progress import no_progress
from treeproof_store import chunks, redis_keys
from treeproof_store.grammars import builds
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.kinds import scoring


@pytest.fixture
def store(redis):
    store = GrammarStore(redis)
    builds.build(store, "en", batches(conllu(KETTLE)), Settings(), no_progress)
    return store


def submit(jobs):
    return submit_build(jobs, BODY * 2)


def orphans(store):
    return stored_chunks(store.redis) - needed_chunks(store.redis)


def test_a_worker_is_killed_while_it_stores_a_build(store, redis, redis_url, monkeypatch):
    before, jobs = store.manifest("en"), jobs_on(redis)
    with monkeypatch.context() as patch:
        patch.setattr(chunks, "exist", lambda *_: threading.Event().wait())
        with workers(redis_url, 1) as [worker]:
            job = submit(jobs)
            wait_until(lambda: orphans(store))
            family = psutil.Process(worker.pid).children(recursive=True)
            worker.kill()
            killed = time.monotonic()
            wait_until(lambda: not any(map(is_alive, family)))
    assert (len(family), store.manifests("en")) == (3, [before])
    with workers(redis_url, 1):
        assert ended(jobs, job)["state"] == "finished"
        assert time.monotonic() - killed < 120
        wait_until(lambda: not orphans(store))
    assert store.history("en") == [jobs.get(job["id"])["result"]["version"], *versions_of(before)]
    assert redis.keys("treeproof:s*") == redis.keys(redis_keys.loose_uploads("en")) == []


def versions_of(*manifests):
    return [manifest.description["version"] for manifest in manifests]


def test_a_build_that_is_killed_twice_fails(store, redis, redis_url, monkeypatch):
    def die(*_, **__):
        redis.incr("test:tries")
        os.kill(os.getpid(), signal.SIGKILL)

    before, jobs = store.manifests("en"), jobs_on(redis)
    monkeypatch.setattr(builds, "learn", die)
    with workers(redis_url, 1):
        job = ended(jobs, submit(jobs))
        wait_until(lambda: not redis.keys("treeproof:s*"))
    assert (job["state"], redis.get("test:tries")) == ("failed", b"2")
    assert (job["error"].startswith("The worker died"), store.manifests("en")) == (True, before)


def test_a_helper_is_killed_with_its_shard(grammar, redis, redis_url, monkeypatch):
    def score_or_die(scorer, shard):
        if redis.hget(f"rq:job:{os.environ['RQ_JOB_ID']}", "description") == b"help_score":
            redis.incr("test:deaths")
            os.kill(os.getpid(), signal.SIGKILL)
        wait_until(lambda: redis.exists("test:deaths"))
        return sharding.score_shard(scorer, shard)

    uploads, jobs = [Upload([TREEBANK.read_bytes()])], jobs_on(redis)
    GrammarStore(redis).publish("en", grammar)
    monkeypatch.setattr(sharding, "SHARD_LINES", 1)
    monkeypatch.setattr(scoring, "score_shard", score_or_die)
    with workers(redis_url, 2):
        job = ended(jobs, submit_scoring(jobs, uploads, "ndjson"))
    expected = as_ndjson(Check(read_uploads(uploads), GrammarScorer("en", grammar, Options())))
    assert b"".join(jobs.download(job["id"])) == b"".join(expected)


class Marker:
    """Unpickling it makes a folder."""

    def __init__(self, path):
        self._path = str(path)

    def __reduce__(self):
        return os.mkdir, (self._path,)


def test_nothing_in_a_job_is_unpickled_imported_or_called(redis, redis_url, tmp_path, monkeypatch):
    marks, jobs = tmp_path / "marks", jobs_on(redis)
    marks.mkdir()
    Path(tmp_path, "planted.py").write_text(f"open({str(marks / 'import')!r}, 'w').close()")
    monkeypatch.syspath_prepend(tmp_path)

    def call(name, *arguments):
        return json.dumps([name, None, arguments, {}])

    def planted(**fields):
        job = submit(jobs)
        redis.hset(f"rq:job:{job['id']}", mapping=fields)
        return job

    with socket.create_server(("127.0.0.1", 0)) as listener:
        hook = {"url": f"http://127.0.0.1:{listener.getsockname()[1]}", "job_status": "finished"}
        refused = [
            planted(data=pickle.dumps(Marker(marks / "data"))),
            planted(data=call("os.mkdir", str(marks / "function"))),
            planted(data=call("planted.anything")),
            planted(data=call("grammar_store.tasks.msgspec.os.mkdir", str(marks / "through"))),
        ]
        harmless = [
            planted(meta=pickle.dumps(Marker(marks / "meta"))),
            planted(result=pickle.dumps(Marker(marks / "result"))),
            planted(success_callback_name="planted.anything", webhooks=json.dumps([hook])),
        ]
        with workers(redis_url, 1):
            assert {ended(jobs, job)["state"] for job in refused} == {"failed"}
            for job in harmless:
                ended(jobs, job)
            assert len(jobs.list()["jobs"]) == 7
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert [*marks.iterdir()] == []
