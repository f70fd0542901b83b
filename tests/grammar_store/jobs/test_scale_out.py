"""Jobs on several workers give what one process gives."""

import os

import pytest

from tests.support.commands import wait_until
from tests.support.trees import PARSE, TREEBANK, batches, with_mistakes
from tests.support.workers import ended, jobs_on, workers
from treeproof.checking import sharding as scoring_shards
from treeproof.checking.check import Check
from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.learning import learn
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof_store import redis_keys
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs import shards
from treeproof_store.jobs.kinds import scoring
from treeproof_store.jobs.streams import Stream


def in_company(redis, work):
    """No shard is done until two processes have one."""

    def waiting(*arguments):
        redis.sadd("test:company", os.getpid())
        wait_until(lambda: redis.scard("test:company") >= 2)
        return work(*arguments)

    return waiting


def are_idle(redis):
    states = [redis.hget(key, "state") for key in redis.smembers("rq:workers")]
    return set(states) == {b"idle"}


def test_a_worker_builds_the_very_bytes_that_a_command_does(redis_url, redis):
    settings = Settings(simulations=True, contrast=False)
    expected = learn(gather_treebank(batches(TREEBANK.read_text())), settings).pack()
    jobs, store = jobs_on(redis), GrammarStore(redis)
    with workers(redis_url, 1):
        job = ended(jobs, jobs.submit_build("en", [Upload([TREEBANK.read_bytes()])], settings, 99))
    assert job["state"] == "finished", job
    assert store.load("en").pack() == expected
    assert redis.keys("treeproof:s*") == []


@pytest.mark.parametrize("format_", scoring.OUTPUTS)
def test_two_workers_score_the_very_bytes_that_one_process_does(
    format_, grammar, redis_url, redis, monkeypatch
):
    broken = b"1\tSnow\t_\tNOUN\t_\t_\t9\tnsubj\t_\t_\n\n"
    corpus = with_mistakes(TREEBANK.read_text()).encode()
    uploads = [Upload([corpus, broken, corpus], "a"), Upload([PARSE.read_bytes()], "b")]
    options = Options(reasons=True, groups=format_ != "conllu")
    check = Check(read_uploads(uploads), GrammarScorer("en", grammar, options), several_files=True)
    expected = b"".join(scoring.OUTPUTS[format_][0](check))

    GrammarStore(redis).publish("en", grammar)
    monkeypatch.setattr(scoring_shards, "SHARD_LINES", 1)
    monkeypatch.setattr(scoring, "score_shard", in_company(redis, scoring.score_shard))
    jobs = jobs_on(redis)
    with workers(redis_url, 2):
        wait_until(lambda: are_idle(redis))
        job = ended(jobs, jobs.submit_scoring("en", None, uploads, options, format_, 1000))
    assert b"".join(jobs.download(job["id"])) == expected
    assert (job["result"]["words"], job["result"]["skipped"]) == (check.words, 1)
    assert redis.keys(redis_keys.spool("*")) == [redis_keys.spool(f"{job['id']}-output").encode()]
    assert GrammarStore(redis).pinned("en") == []


@pytest.fixture
def stream(redis, monkeypatch):
    """Of a job that believes in one other worker, which the test plays."""
    redis.hset(redis_keys.spool("job"), "", "")
    monkeypatch.setattr(Stream, "_call_helpers", lambda self: setattr(self, "_others", 1))
    return lambda: Stream(shards.Shards(redis, "job"))


def test_a_stream_does_again_the_shard_of_a_worker_that_died(stream, redis, monkeypatch):
    monkeypatch.setattr(shards, "PATIENCE_SECONDS", 0.0)

    def items():
        yield from (b"a", b"b")
        assert redis.lpop(redis_keys.shards("job", shards.STREAM)[0]) == b"0"
        yield b"c"

    assert [*stream().map(bytes.upper, items())] == [b"A", b"B", b"C"]


def test_a_stream_does_again_the_shard_that_a_helper_failed_at(stream):
    def items():
        yield b"a"
        with pytest.raises(ZeroDivisionError):
            stream().help(lambda item: 1 / 0)
        yield b"b"

    assert [*stream().map(bytes.upper, items())] == [b"A", b"B"]


def test_a_stream_reads_only_a_little_ahead(stream, redis):
    items = iter([b"a"] * 100)
    results = stream().map(bytes.upper, items)
    assert [next(results) for _ in range(50)] == [b"A"] * 50
    assert (len([*items]) > 40, redis.hlen(redis_keys.spool("job")) < 10) == (True, True)


def test_a_helper_leaves_when_another_job_waits(stream, redis):
    def items():
        yield b"a"
        jobs_on(redis).submit_build("en", [Upload([b"text"])], Settings(), 1000)
        stream().help(lambda item: b"by the helper")

    assert [*stream().map(bytes.upper, items())] == [b"A"]
