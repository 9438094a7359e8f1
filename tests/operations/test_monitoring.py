import asyncio
import json
import re
import subprocess
from contextlib import suppress
from pathlib import Path

import aiohttp
from prometheus_client.parser import text_string_to_metric_families

from jmafeed.synthetic import telegram
from tests.support.cluster import free_port
from tests.support.dmdata import serve_dmdata
from tests.support.feed import serve_feed
from tests.support.needs import program
from tests.support.waiting import until

ROOT = Path(__file__).parents[2]
MONITORING = ROOT / "monitoring"
RULES = (MONITORING / "alerts.yml").read_text()
ALERTS = re.findall(r"alert: (\w+)", RULES)


def promtool(*arguments, stdin=None):
    command = [program("promtool"), *arguments]
    done = subprocess.run(command, input=stdin, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def dashboard_queries():
    panels = json.loads((MONITORING / "dashboard.json").read_text())["panels"]
    return [
        target["expr"].replace("$instance", ".*").replace("$__rate_interval", "1m")
        for panel in panels
        for target in panel.get("targets", [])
    ]


def test_each_alert_fires_when_it_should_and_has_a_remedy():
    promtool("test", "rules", MONITORING / "alerts.test.yml")
    cases = (MONITORING / "alerts.test.yml").read_text()
    assert set(re.findall(r"alertname: (\w+)", cases)) == set(ALERTS)
    manual = (ROOT / "docs" / "how-to" / "monitor.md").read_text()
    assert re.findall(r"(?m)^\| `(Jmafeed\w+)`", manual) == ALERTS


async def test_prometheus_scrapes_all_that_the_alerts_and_the_dashboard_name(jmafeed, tmp_path):
    async with serve_feed() as feed, serve_dmdata() as dmdata:
        feed.publish(telegram("VXSE53", "20310101090000"))
        async with jmafeed.daemon(
            env=feed.environment | dmdata.environment, experiment__enabled=True
        ) as daemon:
            await until(lambda: daemon.metric("jmafeed_telegrams_total", outcome="accepted"))
            _, exposed = await daemon.get("/metrics")
            promtool("check", "metrics", stdin=exposed)
            await check_scraping(daemon, tmp_path)

    suffixes = {"counter": "_total", "histogram": "_bucket"}
    families = text_string_to_metric_families(exposed)
    real = {family.name + suffixes.get(family.type, "") for family in families}
    assert [name for name in real if not name.startswith("jmafeed_")] == []
    assert set(re.findall(r"jmafeed_\w+", RULES + " ".join(dashboard_queries()))) - real == set()


async def check_scraping(daemon, folder):
    configuration = (MONITORING / "prometheus.yml").read_text()
    for shipped, here in (
        ("jmafeed:9747", daemon.url.removeprefix("http://")),
        ("scrape_interval: 15s", "scrape_interval: 2s"),
        ("alerts.yml", str(MONITORING / "alerts.yml")),
    ):
        configuration = configuration.replace(shipped, here)
    (folder / "prometheus.yml").write_text(configuration)
    address = f"127.0.0.1:{free_port()}"
    prometheus = await asyncio.create_subprocess_exec(
        program("prometheus"),
        f"--config.file={folder / 'prometheus.yml'}",
        f"--storage.tsdb.path={folder / 'series'}",
        f"--web.listen-address={address}",
    )

    async def query(expression):
        url = f"http://{address}/api/v1/query"
        async with aiohttp.request("GET", url, params={"query": expression}) as reply:
            reply.raise_for_status()
            return (await reply.json())["data"]["result"]

    async def accepted():
        await asyncio.sleep(0.2)
        with suppress(aiohttp.ClientError):
            return await query('jmafeed_telegrams_total{outcome="accepted",type="VXSE53"}')

    try:
        [series] = await until(accepted)
        assert (series["metric"]["source"], series["value"][1]) == ("atom", "1")
        for expression in dashboard_queries():
            await query(expression)
    finally:
        prometheus.kill()
        await prometheus.wait()
