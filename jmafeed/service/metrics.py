"""What operators watch of the process and its disk."""

import platform
from pathlib import Path

import prometheus_client as client

from jmafeed.service.status import free_bytes

BUILD = client.Info("jmafeed_build", "The running version.")
FREE = client.Gauge("jmafeed_data_dir_free_bytes", "Free space for the spool and other state.")
DROPPED_LOG_LINES = client.Counter(
    "jmafeed_dropped_log_lines", "Log lines that were dropped because stderr took no more."
)

# The library's own series would be the only ones without our prefix.
for _collector in (client.GC_COLLECTOR, client.PLATFORM_COLLECTOR, client.PROCESS_COLLECTOR):
    client.REGISTRY.unregister(_collector)
client.ProcessCollector(namespace="jmafeed")
client.disable_created_metrics()  # type: ignore[no-untyped-call]


def export_process(version: str, data_dir: Path) -> None:
    BUILD.info({"version": version, "python": platform.python_version()})
    FREE.set_function(lambda: free_bytes(data_dir))


async def collect_metrics() -> list[client.Metric]:
    """Every metric of this process, as it is now."""
    return list(client.REGISTRY.collect())
