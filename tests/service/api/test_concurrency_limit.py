import time
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from treeproof_service.api import concurrency_limit


def in_pool(pool, work):
    concurrency_limit.current_slot.set(slot := concurrency_limit.Slot())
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

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(in_pool, [concurrency_limit.SMALL] * 4, [work] * 4))
    assert events == ["start", "end"] * 4


def test_a_small_request_scores_while_a_large_one_does():
    meet = Barrier(2, timeout=10).wait
    with ThreadPoolExecutor(2) as pool:
        assert sorted(
            pool.map(in_pool, [concurrency_limit.SMALL, concurrency_limit.LARGE], [meet, meet])
        ) == [0, 1]
