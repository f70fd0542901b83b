"""A build as a job."""

from dataclasses import asdict

from tests.support.trees import TREEBANK, batches
from tests.support.workers import ended, jobs_on, submit_build, workers
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.learning import learn
from treeproof.methods.settings import Settings
from treeproof_store.grammars.store import GrammarStore


def test_a_worker_builds_the_very_bytes_that_a_command_does(redis_url, redis):
    settings = Settings(simulations=True, contrast=False)
    expected = learn(gather_treebank(batches(TREEBANK.read_text())), settings).pack()
    jobs, store = jobs_on(redis), GrammarStore(redis)
    with workers(redis_url, 1):
        job = ended(jobs, submit_build(jobs, TREEBANK.read_bytes(), **asdict(settings)))
    assert job["state"] == "finished", job
    assert store.load("en").pack() == expected
    assert redis.keys("treeproof:s*") == []
