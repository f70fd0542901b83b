import lzma
from concurrent.futures import ThreadPoolExecutor

import msgspec
import pytest

from tests.support.commands import wait_until
from tests.support.redis_servers import cluster
from tests.support.stored import holds
from tests.support.trees import ROOT
from treeproof.review.stored.groups import GroupSummary
from treeproof.review.stored.history import History
from treeproof_service.api.app import create_app
from treeproof_service.config import Config
from treeproof_store import redis_keys
from treeproof_store.connection.urls import connect
from treeproof_store.errors import NotFoundError, StoreError
from treeproof_store.reviews.claims import Claim, Claims
from treeproof_store.reviews.decisions import ActionRecord, Decisions, HistoryUpdate
from treeproof_store.reviews.store import ReviewStore, versions_in_use

ON_EN = {"settings": {"grammar": "en", "version": "0123abcd"}}
GROUP = GroupSummary("g-1", 1, "internal", ["a", "b"], [1, 1], "town hall", 1)


@pytest.fixture
def store(redis):
    return ReviewStore(redis)


def test_a_version_is_in_use_until_its_review_is_deleted(store, redis):
    id = store.create(ON_EN)
    store.create({"settings": {"grammar": None, "version": None}})
    assert versions_in_use(redis) == {("en", "0123abcd")}
    store.delete(id)
    assert versions_in_use(redis) == set()


def test_a_late_job_brings_nothing_back_and_wipes_nothing_out(store, redis):
    id = store.create(ON_EN)
    store.finish(id, ["first"], {"open": 1}, {})
    store.finish(id, ["second"], {"open": 2}, {})
    assert store.tallies(id) == {"open": 1}
    store.delete(id)
    with pytest.raises(NotFoundError):
        store.put_documents(id, [("late", b"")])
    assert redis.keys() == []


def test_of_writers_who_saw_one_version_just_one_succeeds(store, redis):
    decisions = Decisions(redis, store.create(ON_EN))

    def commit(action):
        change = HistoryUpdate(GROUP, History(), History(1))
        return decisions.commit(str(action), None, ActionRecord("", [], ["g-1"]), [change])

    with ThreadPoolExecutor() as pool:
        outcomes = [*pool.map(commit, range(8))]
    assert outcomes.count(True) == 1
    assert [*map(commit, range(8))] == outcomes


def test_all_of_a_review_is_in_one_slot_of_a_cluster(tmp_path):
    with cluster(tmp_path) as (url, _):
        store = ReviewStore(redis := connect(url, 10))
        ids = [store.create(ON_EN) for _ in range(6)]
        for id in ids:
            store.put_documents(id, [("name", b"content")])
            store.finish(id, ["member"], {"open": 1}, {})
            change = HistoryUpdate(GROUP, History(), History(1))
            assert Decisions(redis, id).commit("a", None, ActionRecord("", [], ["g-1"]), [change])
        assert {head.id for head in store.headers()} == {*ids}
        for id in ids:
            store.delete(id)
        assert [*redis.scan_iter()] == []


def test_a_later_format_is_refused(store):
    with pytest.raises(StoreError, match="Upgrade"):
        store.header(store.create({"format": 4}))


@pytest.mark.parametrize(
    "sample", sorted(ROOT.glob("tests/stored_reviews/*")), ids=lambda p: p.name
)
def test_a_review_of_each_format_opens_and_goes_on(redis, redis_url, sample):
    """scripts/review_sample.py adds one."""
    stored = msgspec.msgpack.decode(lzma.decompress(sample.read_bytes()))
    for command in stored["commands"]:
        redis.execute_command(*command)
    id = stored["id"]
    assert {key.decode() for key in redis.scan_iter()} == {*redis_keys.review(id)}
    api, base = create_app(redis_url, Config()).test_client(), f"/v1/reviews/{id}"
    for path, answer in stored["answers"].items():
        assert holds(api.get(base + path).json, answer, tolerance=0), path
    assert api.get(base).json["groups_judged"] == 1
    assert api.get(f"{base}/export").data == stored["corrected"]
    assert api.delete(f"{base}/actions/first").json["progress"]["reviewed"] == 0
    assert api.get(f"{base}/export").data == stored["upload"]


def test_a_claim_expires_unless_it_is_renewed(redis):
    claims, sentence = Claims(redis, "r-1", seconds=2), Claim("", sentence=1)
    claims.take("gone", sentence, False)
    assert not claims.take("waiting", sentence, True)[0]
    # Another claim keeps the key alive, so the first must expire by itself.
    wait_until(lambda: claims.take("elsewhere", Claim("", sentence=2), True)[1] == [])
    assert claims.take("waiting", sentence, True)[0]
