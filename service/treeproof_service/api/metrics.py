"""The metrics that the API counts. Each worker counts in a file of its own."""

from functools import cache
from typing import Any

import prometheus_client as prometheus
from prometheus_client import multiprocess

_SECONDS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


REGISTRY = prometheus.CollectorRegistry()
_REQUESTS = prometheus.Counter(
    "treeproof_requests",
    "Requests that were answered.",
    ["method", "route", "status"],
    registry=REGISTRY,
)
_DURATIONS = prometheus.Histogram(
    "treeproof_request_duration_seconds",
    "From a request's headers until its answer is ready.",
    ["method", "route"],
    buckets=_SECONDS,
    registry=REGISTRY,
)
IN_PROGRESS = prometheus.Gauge(
    "treeproof_requests_in_progress",
    "Requests that are not yet answered.",
    multiprocess_mode="livesum",
    registry=REGISTRY,
)
WORDS = prometheus.Counter(
    "treeproof_words", "Words of the parses in direct requests.", registry=REGISTRY
)
LOST_LOG_LINES = prometheus.Counter(
    "treeproof_lost_log_lines",
    "Requests that are missing from the log, because it was not being read.",
    registry=REGISTRY,
)


def count_request(method: str, route: str, status: int, seconds: float) -> None:
    requests, durations = _labelled(method, route, status)
    requests.inc()
    durations.observe(seconds)


@cache
def _labelled(method: str, route: str, status: int) -> tuple[Any, Any]:
    return _REQUESTS.labels(method, route, status), _DURATIONS.labels(method, route)


def mark_worker_dead(pid: int) -> None:
    """Stop counting a dead worker's requests as in progress. Its other counts are kept."""
    multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]
