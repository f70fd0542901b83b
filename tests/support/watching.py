"""Looking at a running service: its metrics, its log and its workers."""

import json

import psutil
from prometheus_client.parser import text_string_to_metric_families


def metric(server, name, headers=None, **labels):
    """The sum over all series with these labels."""
    families = text_string_to_metric_families(
        server.request("GET", "/metrics", headers=headers).text
    )
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def others_in_progress(server):
    return metric(server, "treeproof_requests_in_progress") - 1


def logged(server, **fields):
    lines = [json.loads(line) for line in [*server.log] if line.startswith("{")]
    return [line for line in lines if fields.items() <= line.items()]


def api_workers(server):
    children = psutil.Process(server.process.pid).children()
    [master] = [child for child in children if "gunicorn" in child.cmdline()]
    return master.children()
