"""What operators watch of the web process. `/metrics` adds these to the daemon's."""

from prometheus_client import CollectorRegistry, Counter, Gauge, disable_created_metrics

# Not the default registry, in which this process has idle copies of some of the daemon's metrics.
REGISTRY = CollectorRegistry()
disable_created_metrics()  # type: ignore[no-untyped-call]

SSE_CLIENTS = Gauge("jmafeed_sse_clients", "Open streams of events.", registry=REGISTRY)
FDSN_QUERIES = Counter(
    "jmafeed_fdsn_queries", "FDSN queries, by the status of the reply.", ["code"], registry=REGISTRY
)
CONNECTIONS = Gauge("jmafeed_http_connections", "Open HTTP connections.", registry=REGISTRY)
MAX_CONNECTIONS = Gauge(
    "jmafeed_http_max_connections", "How many HTTP connections are served.", registry=REGISTRY
)
REFUSED = Counter(
    "jmafeed_http_refused_requests",
    "Requests that were refused because every connection was in use.",
    registry=REGISTRY,
)
DROPPED_LOG_LINES = Counter(
    "jmafeed_web_dropped_log_lines",
    "Log lines of the web process that were dropped because stderr took no more.",
    registry=REGISTRY,
)
