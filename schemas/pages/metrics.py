"""The page of metrics, from the Prometheus registry."""

from prometheus_client import REGISTRY
from prometheus_client.metrics import MetricWrapperBase

import jmafeed.daemon  # noqa: F401 (registers every metric)
from jmafeed.web.metrics import REGISTRY as WEB_REGISTRY
from schemas.pages.markdown import code, page, table

INTRODUCTION = """\
The daemon serves these at `/metrics`, for Prometheus. [Monitor the daemon](../how-to/monitor.md)
describes the alerts that use them.
"""

_SUFFIXES = {"counter": "_total", "info": "_info"}


def metric_families():
    """Each registered family, with the names of its labels."""
    for collector in [*REGISTRY._collector_to_names, *WEB_REGISTRY._collector_to_names]:
        labels = collector._labelnames if isinstance(collector, MetricWrapperBase) else ()
        for family in collector.collect():
            yield family, labels


def metrics_page():
    rows = sorted(
        (
            code(each.name + _SUFFIXES.get(each.type, "")),
            each.type,
            code(*labels),
            each.documentation,
        )
        for each, labels in metric_families()
    )
    return page(
        "Metrics",
        "the metrics' help texts",
        INTRODUCTION,
        table(("Metric", "Type", "Labels", "Meaning"), rows),
    )
