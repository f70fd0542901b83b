import json

import pytest

from tests.support.chunks import needed_chunks, stored_chunks
from tests.support.inception import request
from tests.support.trees import KETTLE, batches, conllu
from tests.support.workers import ended, jobs_on, submit_scoring, workers
from treeproof.formats.conll.reader import Upload
from treeproof.methods.settings import Settings
from treeproof.progress import no_progress
from treeproof_store.grammars import builds, garbage_collection
from treeproof_store.grammars.garbage_collection import collect
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.grammars.trained_versions import TrainedVersions
from treeproof_store.jobs.inception import ProjectTrainer
from treeproof_store.reviews.store import ReviewStore


@pytest.fixture
def store(redis):
    return GrammarStore(redis)


@pytest.fixture
def versions(store):
    """Six, the oldest first."""
    treebanks = (batches(conllu(*[KETTLE] * copies)) for copies in range(1, 7))
    return [
        builds.build(store, "en", each, Settings(), no_progress)["version"] for each in treebanks
    ]


def left(store, name="en"):
    return {manifest.description["version"] for manifest in store.manifests(name)}


def test_each_version_that_stays_has_its_reason(store, redis, versions):
    reviewed, scored, unused, target, active, newest = versions
    store.roll_back("en")
    reviews, jobs = ReviewStore(redis), jobs_on(redis)
    review = reviews.create({"settings": {"grammar": "en", "version": reviewed}})
    reviews.create({"settings": {"grammar": "other", "version": unused}})
    job = submit_scoring(jobs, [Upload([b"text"])], version=scored)
    result = collect(store, "en", 2)
    assert result["deleted"] == [unused]
    assert {kept["version"]: kept["reason"] for kept in result["kept"]} == {
        reviewed: "used by a review",
        scored: "used by a job",
        target: "rollback target",
        active: "active",
        newest: "newest",
    }
    reviews.delete(review)
    jobs.cancel(job["id"])
    collect(store, "en", 2)
    assert left(store) == {target, active, newest}
    assert stored_chunks(redis) == needed_chunks(redis)


def test_more_can_be_kept_and_a_dry_run_deletes_none(store, versions):
    assert set(collect(store, "en", 4, dry_run=True)["deleted"]) == set(versions[:2])
    assert left(store) == set(versions)


def test_what_comes_into_use_during_a_collection_stays(store, versions, monkeypatch):
    def meanwhile(redis):
        store.activate("en", versions[0])
        store.activate("en", versions[1])
        store.pin("en", versions[2], "job", 60)
        return set()

    monkeypatch.setattr(garbage_collection, "versions_in_use", meanwhile)
    assert collect(store, "en", 2)["deleted"] == [versions[3]]


def test_the_pin_of_a_job_that_vanished_runs_out(store, versions):
    store.pin("en", versions[0], "job", 0)
    assert versions[0] in collect(store, "en", 2)["deleted"]


def test_a_training_deletes_only_the_versions_that_nothing_needs(store, redis, redis_url):
    jobs = jobs_on(redis)
    training = ProjectTrainer(store, jobs, "en", 1)
    message = request(conllu(*[KETTLE] * 125), project=1, training=True)
    job = training.submit(Upload([json.dumps(message).encode()]), 1000)
    foreign, reviewed, scored, unused, target = (
        builds.build(store, training.name, batches(text), Settings(), no_progress)["version"]
        for text in (conllu(*[KETTLE] * copies) for copies in range(1, 6))
    )
    for version in reviewed, scored, unused, target:
        TrainedVersions(store, training.name).add(version)
    ReviewStore(redis).create({"settings": {"grammar": training.name, "version": reviewed}})
    store.pin(training.name, scored, "job", 600)
    with workers(redis_url, 1):
        trained = ended(jobs, job)["result"]["version"]
    assert left(store, training.name) == {foreign, reviewed, scored, target, trained}


def test_a_training_does_not_replace_a_grammar_that_was_built_while_it_waited(
    store, redis, redis_url
):
    training = ProjectTrainer(store, jobs := jobs_on(redis), "en", 1)
    message = request(conllu(*[KETTLE] * 125), project=1, training=True)
    job = training.submit(Upload([json.dumps(message).encode()]), 1000)
    built = builds.build(store, training.name, batches(conllu(KETTLE)), Settings(), no_progress)
    with workers(redis_url, 1):
        assert "left alone" in ended(jobs, job)["error"]
    assert left(store, training.name) == {built["version"]}
