from tests.support.commands import wait_until
from treeproof_store.access.rate_limit import RateLimit
from treeproof_store.connection.urls import connect


def allowed(workers, limit, tries):
    return sum(worker.spend("k", limit) == 0 for _ in range(tries) for worker in workers)


def test_processes_that_reserve_requests_allow_the_limit_and_write_seldom(redis):
    redis.config_resetstat()
    assert allowed([RateLimit(redis) for _ in range(3)], 1234, 1000) == 1234
    assert redis.info("commandstats")["cmdstat_eval"]["calls"] < 110


def test_the_limit_starts_again_each_minute(redis):
    worker = RateLimit(redis, seconds=0.2)
    wait_until(lambda: allowed([worker], 1, 2) < 2)
    wait_until(lambda: allowed([worker], 1, 1))


def test_without_redis_a_worker_counts_alone(tmp_path):
    assert allowed([RateLimit(connect(f"unix://{tmp_path}/absent", 1))], 250, 300) == 250
