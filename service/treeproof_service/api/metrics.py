"""/metrics, for Prometheus. Each worker counts in a file of its own, and a scrape adds them up."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

import prometheus_client as prometheus
from flask import Blueprint, Response, current_app
from prometheus_client import multiprocess
from prometheus_client.core import GaugeMetricFamily
from redis import RedisError

from treeproof import __version__
from treeproof_service.api.context import context

# It must be set before prometheus_client is imported. `serve` does that.
_FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
_SECONDS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)

routes = Blueprint("metrics", __name__)

_OF_THIS_PROCESS = prometheus.CollectorRegistry()
_REQUESTS = prometheus.Counter(
    "treeproof_requests",
    "Requests that were answered.",
    ["method", "route", "status"],
    registry=_OF_THIS_PROCESS,
)
_DURATIONS = prometheus.Histogram(
    "treeproof_request_duration_seconds",
    "From a request's headers until its answer is ready.",
    ["method", "route"],
    buckets=_SECONDS,
    registry=_OF_THIS_PROCESS,
)
IN_PROGRESS = prometheus.Gauge(
    "treeproof_requests_in_progress",
    "Requests that are not yet answered.",
    multiprocess_mode="livesum",
    registry=_OF_THIS_PROCESS,
)
WORDS = prometheus.Counter(
    "treeproof_words", "Words of the parses in direct requests.", registry=_OF_THIS_PROCESS
)
LOST_LOG_LINES = prometheus.Counter(
    "treeproof_lost_log_lines",
    "Requests that are missing from the log, because it was not being read.",
    registry=_OF_THIS_PROCESS,
)


def count(method: str, route: str, status: int, seconds: float) -> None:
    requests, durations = _labelled(method, route, status)
    requests.inc()
    durations.observe(seconds)


@cache
def _labelled(method: str, route: str, status: int) -> tuple[Any, Any]:
    return _REQUESTS.labels(method, route, status), _DURATIONS.labels(method, route)


def forget(pid: int) -> None:
    """A worker has ended. Its counts stay, and its requests are no longer in progress."""
    multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]


@routes.get("/metrics")
def scrape() -> Response:
    registry = prometheus.CollectorRegistry()
    if _FOLDER_VARIABLE in os.environ:
        multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(_OF_THIS_PROCESS)
    registry.register(_State())
    text = prometheus.generate_latest(registry)
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")


class _State:
    """What is looked up at each scrape, and not counted."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield _gauge("treeproof_info", "The release.", "version", {__version__: 1})
        has_redis = current_app.extensions["treeproof.access"].key_cache.has_redis
        yield GaugeMetricFamily("treeproof_redis_up", "Whether Redis answers.", int(has_redis))
        if has_redis:
            with suppress(RedisError):
                jobs = context().jobs
                yield _gauge("treeproof_jobs_waiting", "Queued jobs.", "lane", jobs.waiting())
                yield _gauge("treeproof_job_workers", "Living workers.", "lane", jobs.workers())


def _gauge(name: str, meaning: str, label: str, values: dict[str, int]) -> GaugeMetricFamily:
    gauge = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge
