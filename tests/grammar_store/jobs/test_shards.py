"""The shard scheduler on a real Redis. Each test plays the one other worker itself."""

import threading
from unittest import mock

import pytest

from tests.support.workers import jobs_on, submit_build
from treeproof.errors import InputError
from treeproof_store import redis_keys
from treeproof_store.jobs import shards
from treeproof_store.jobs.queues import open_queue
from treeproof_store.jobs.running_job import Cancelled
from treeproof_store.jobs.shards import ShardScheduler, help_with_shards
from treeproof_store.jobs.shared_data import SharedData


@pytest.fixture
def shared(redis):
    shared = SharedData(redis, "job")
    shared.create()
    return shared


@pytest.fixture
def queue(redis):
    return open_queue(redis, redis_keys.BUILD_QUEUE)


@pytest.fixture
def scheduler(shared, queue, monkeypatch):
    monkeypatch.setattr(shards, "_IDLE_SECONDS", 0.2)
    monkeypatch.setattr(
        ShardScheduler, "_recruit_helpers", lambda self: setattr(self, "_other_workers", 1)
    )
    return ShardScheduler(shared, queue, "help", 60)


def take_and_vanish(redis):
    return int(redis.lpop(redis_keys.waiting_shards("job")))


def test_results_come_in_order_whoever_makes_them(scheduler, shared, queue):
    def items():
        yield from (b"a", b"b")
        help_with_shards(lambda shard: shard + b" by the helper", shared, queue)
        yield b"c"

    results = scheduler.map(bytes.upper, items())
    assert [*results] == [b"a by the helper", b"b by the helper", b"C"]


def test_the_shard_of_a_helper_that_died_is_done_again(scheduler, redis, monkeypatch):
    monkeypatch.setattr(shards, "_GRACE_SECONDS", 0.0)

    def items():
        yield from (b"a", b"b")
        assert take_and_vanish(redis) == 0
        yield b"c"

    assert [*scheduler.map(bytes.upper, items())] == [b"A", b"B", b"C"]


def test_the_shard_that_a_helper_crashed_on_is_done_again(scheduler, shared, queue):
    def items():
        yield b"a"
        with pytest.raises(ZeroDivisionError):
            help_with_shards(lambda shard: 1 / 0, shared, queue)
        yield b"b"

    assert [*scheduler.map(bytes.upper, items())] == [b"A", b"B"]


def test_a_bad_shard_that_a_helper_took_fails_the_job_with_its_message(scheduler, shared, queue):
    def refuse(shard):
        raise InputError(f"Shard {shard.decode()} is bad.")

    def items():
        yield b"1"
        help_with_shards(refuse, shared, queue)

    with pytest.raises(InputError, match="Shard 1 is bad"):
        [*scheduler.map(refuse, items())]


def test_a_late_result_is_not_taken_for_one_of_the_next_pass(scheduler, shared, queue, monkeypatch):
    monkeypatch.setattr(shards, "_GRACE_SECONDS", 0.0)
    has_shard, may_answer = threading.Event(), threading.Event()

    def answer_late(shard):
        has_shard.set()
        may_answer.wait()
        return shard.upper()

    helper = threading.Thread(target=help_with_shards, args=(answer_late, shared, queue))

    def items():
        yield b"a"
        helper.start()
        has_shard.wait()

    assert [*scheduler.map(bytes.upper, items())] == [b"A"]
    may_answer.set()
    helper.join()
    assert [*scheduler.map(bytes.upper, [b"b"])] == [b"B"]


def test_a_job_can_stop_while_it_waits_for_a_helper(scheduler, redis):
    def items():
        yield b"a"
        take_and_vanish(redis)

    # A job that did not look again would repeat the shard after the grace period, and return.
    cancel_at_third_look = mock.Mock(side_effect=[None, None, Cancelled])
    with pytest.raises(Cancelled):
        [*scheduler.map(bytes.upper, items(), cancel_at_third_look)]


def test_the_scheduler_reads_only_a_little_ahead(scheduler, redis):
    items = iter([b"a"] * 100)
    results = scheduler.map(bytes.upper, items)
    assert [next(results) for _ in range(50)] == [b"A"] * 50
    assert (len([*items]) > 40, redis.hlen(redis_keys.spool("job")) < 10) == (True, True)


def test_a_helper_leaves_when_another_job_waits(scheduler, shared, queue, redis):
    def items():
        yield b"a"
        submit_build(jobs_on(redis), b"text")
        help_with_shards(lambda shard: b"by the helper", shared, queue)

    assert [*scheduler.map(bytes.upper, items())] == [b"A"]


def test_a_helper_that_outlives_its_job_leaves_nothing_behind(scheduler, shared, queue, redis):
    def outlive(shard):
        shared.delete()
        shared.put("output", shard)
        return shard

    def items():
        yield from (b"a", b"b")
        help_with_shards(outlive, shared, queue)
        assert redis.keys() == []
        raise InputError("The job has ended.")

    with pytest.raises(InputError, match="has ended"):
        [*scheduler.map(bytes.upper, items())]
