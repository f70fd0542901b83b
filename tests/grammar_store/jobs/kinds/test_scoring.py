"""A scoring on several workers gives what one process gives."""

import os

import pytest

from tests.support.commands import wait_until
from tests.support.trees import PARSE, TREEBANK, with_mistakes
from tests.support.workers import are_idle, ended, jobs_on, submit_scoring, workers
from treeproof.checking import sharding as scoring_shards
from treeproof.checking.check import Check
from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options
from treeproof_store import redis_keys
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.kinds import scoring


def in_two_processes(redis, work):
    """No shard is done until two processes have one."""

    def waiting(*arguments):
        redis.sadd("test:processes", os.getpid())
        wait_until(lambda: redis.scard("test:processes") >= 2)
        return work(*arguments)

    return waiting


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
    monkeypatch.setattr(scoring, "score_shard", in_two_processes(redis, scoring.score_shard))
    jobs = jobs_on(redis)
    with workers(redis_url, 2):
        wait_until(lambda: are_idle(redis))
        job = ended(jobs, submit_scoring(jobs, uploads, format_, options=options))
    assert b"".join(jobs.download(job["id"])) == expected
    assert (job["result"]["words"], job["result"]["skipped"]) == (check.words, 1)
    assert redis.keys(redis_keys.spool("*")) == [redis_keys.spool(f"{job['id']}-output").encode()]
    assert GrammarStore(redis).pinned("en") == []
