import time
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from werkzeug.exceptions import ServiceUnavailable

from treeproof_service.api import concurrency_limit
from treeproof_service.api.concurrency_limit import LARGE, SMALL, Slot, SlotPool


def in_pool(pool, work):
    concurrency_limit.current_slot.set(slot := Slot())
    slot.move_to(pool)
    try:
        with concurrency_limit.scoring_lock():
            return work()
    finally:
        slot.release()


def test_requests_of_one_pool_score_one_after_another():
    events = []

    def work():
        events.append("start")
        time.sleep(0.02)
        events.append("end")

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(in_pool, [SMALL] * 4, [work] * 4))
    assert events == ["start", "end"] * 4


def test_a_small_request_scores_while_a_large_one_does():
    meet = Barrier(2, timeout=10).wait
    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(in_pool, [SMALL, LARGE], [meet, meet])) == [0, 1]


def test_a_full_pool_refuses_a_request_until_another_has_moved_out():
    pool, first, second = SlotPool(1, wait_seconds=0.01), Slot(), Slot()
    first.move_to(pool)
    with pytest.raises(ServiceUnavailable):
        second.move_to(pool)
    assert second.pool is None
    first.move_to(SlotPool(1))
    second.move_to(pool)
    assert second.pool is pool


def test_a_streamed_answer_is_scored_under_the_lock_and_sent_without_it():
    concurrency_limit.current_slot.set(slot := Slot())
    slot.move_to(SMALL)
    made = concurrency_limit.in_turns(bytes([SMALL.scoring_lock.locked()]) for _ in range(2))
    assert [(chunk, SMALL.scoring_lock.locked()) for chunk in made] == [(b"\1", False)] * 2
    slot.release()
