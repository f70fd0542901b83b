"""Job workers that are forked, so that they have a test's patches and its loaded kernels."""

import multiprocessing
from contextlib import contextmanager
from functools import cache
from unittest import mock

import psutil
from rq import Worker

from tests.support.commands import PATIENCE, wait_until
from treeproof_store.connection.urls import connect
from treeproof_store.jobs import worker
from treeproof_store.jobs.client import Jobs


def jobs_on(redis, spool_bytes=1 << 26):
    return Jobs(redis, timeout=PATIENCE, spool_bytes=spool_bytes)


def ended(jobs, job):
    wait_until(lambda: jobs.get(job["id"])["state"] not in ("queued", "running"))
    return jobs.get(job["id"])


@cache
def _warm_up():
    worker.warm_up()
    worker.warm_up_projection()


def _work(url):
    with mock.patch.multiple(worker, warm_up=mock.DEFAULT, warm_up_projection=mock.DEFAULT):
        worker.work(connect(url, PATIENCE), "WARNING")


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
    """With both their lanes. Redis remembers a worker that was killed for a while."""
    lanes = {lane.pid for each in processes for lane in psutil.Process(each.pid).children()}
    return len(lanes & {lane.pid for lane in Worker.all(redis)}) == 2 * len(processes)
