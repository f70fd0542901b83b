"""Job workers that are forked, so that they have a test's patches and its loaded kernels."""

import multiprocessing
from contextlib import contextmanager
from functools import cache
from unittest import mock

import psutil
from rq import Worker

from tests.support.commands import PATIENCE, wait_until
from treeproof.formats.conll.reader import Upload
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof_store.connection.urls import connect
from treeproof_store.jobs.client import Jobs
from treeproof_store.jobs.kinds.build import BUILD, BuildArguments
from treeproof_store.jobs.kinds.scoring import SCORING, ScoringArguments
from treeproof_store.jobs.worker import main


def jobs_on(redis, spool_bytes=1 << 26):
    return Jobs(redis, timeout=PATIENCE, spool_bytes=spool_bytes)


def submit_build(jobs, data, name="en", **settings):
    arguments = BuildArguments(name, Settings(**settings), 1000)
    return jobs.submit(BUILD, arguments, [(None, Upload([data]))])


def submit_scoring(jobs, uploads, format_="json", version=None, options=None):
    arguments = ScoringArguments("en", version, options or Options(), format_, 1000)
    return jobs.submit(SCORING, arguments, [(None, upload) for upload in uploads])


def are_idle(redis):
    return {redis.hget(key, "state") for key in redis.smembers("rq:workers")} == {b"idle"}


def ended(jobs, job):
    wait_until(lambda: jobs.get(job["id"])["state"] not in ("queued", "running"))
    return jobs.get(job["id"])


_warm_up = cache(main.warm_up)


def _work(url):
    with mock.patch.object(main, "warm_up"):
        main.work(connect(url, PATIENCE), "WARNING")


@contextmanager
def workers(url, number):
    _warm_up()
    fork = multiprocessing.get_context("fork").Process
    processes = [fork(target=_work, args=[url]) for _ in range(number)]
    for process in processes:
        process.start()
    try:
        with connect(url, PATIENCE) as redis:
            wait_until(lambda: _are_all_there(redis, processes))
        yield processes
    except BaseException:
        for process in processes:
            process.kill()
        raise
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.join()


def _are_all_there(redis, processes):
    """Each has a child for each queue. Redis still lists killed ones, so their ids must match."""
    children = {child.pid for each in processes for child in psutil.Process(each.pid).children()}
    return len(children & {each.pid for each in Worker.all(redis)}) == 2 * len(processes)
