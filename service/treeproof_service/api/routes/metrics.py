"""The route /metrics, which adds up the metrics of all workers for Prometheus."""

import os
from collections.abc import Iterator
from contextlib import suppress

import prometheus_client as prometheus
from flask import Blueprint, Response, current_app
from prometheus_client import multiprocess
from prometheus_client.core import GaugeMetricFamily
from redis import RedisError

from treeproof import __version__
from treeproof_service.api.context import context
from treeproof_service.api.metrics import REGISTRY

# `serve` sets this variable, which must be done before prometheus_client is imported.
_FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"

routes = Blueprint("metrics", __name__)


@routes.get("/metrics")
def scrape() -> Response:
    registry = prometheus.CollectorRegistry()
    if _FOLDER_VARIABLE in os.environ:
        multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(REGISTRY)
    registry.register(_Gauges())
    text = prometheus.generate_latest(registry)
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")


class _Gauges:
    """The metrics that are looked up afresh at each scrape."""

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
