"""How long a live backtest of hourly rounds takes, with `etas` against `uniform` on AllJapan.

python -m benchmarks.hourly_backtest [--days 30] [--workers 2] [--dask]
"""

import argparse
import resource
import time
from datetime import timedelta

from benchmarks.etas_tuning.studies import HELD_OUT, alljapan, daily_list
from benchmarks.scratch import real
from jmafeed.forecast.backtest.report import as_json
from jmafeed.forecast.backtest.run import Plan, run_backtest
from jmafeed.forecast.grid.schedule import HOURLY, Window
from jmafeed.forecast.models.refitting import REFIT_DAYS


def cpu_s():
    """Of this process, and of the workers that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def timed(label, plan, known, **where):
    began_s, began_cpu_s = time.monotonic(), cpu_s()
    report = as_json(run_backtest(plan, known, **where))
    took_s, rounds = time.monotonic() - began_s, report["rounds"]
    print(
        f"{label}: {rounds:,} rounds in {took_s:.0f} s; "
        f"gain {report['information_gain']:.3f} on {report['observed']} earthquakes"
    )
    return report, (cpu_s() - began_cpu_s) / rounds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365, help="of rounds, up to 2023-08-01")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--dask", action="store_true", help="run it again on a local cluster")
    options = parser.parse_args()

    began_s = time.monotonic()
    real("catalogs")
    known = daily_list()
    print(f"importing the files: {time.monotonic() - began_s:.0f} s")
    period = Window(HELD_OUT - timedelta(options.days), HELD_OUT)
    plan = Plan(("etas",), "uniform", (alljapan(),), HOURLY, period, REFIT_DAYS)

    local, round_cpu_s = timed("local processes", plan, known, workers=options.workers)
    print(f"{round_cpu_s * 1000:.0f} ms of CPU a round, with the fits and the workers' start")
    if options.dask:
        from distributed import LocalCluster

        with LocalCluster(
            n_workers=options.workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster:
            remote, _ = timed("Dask", plan, known, scheduler=cluster.scheduler_address)
        if remote != local:
            raise SystemExit("Dask gave another result")
        print("the two results are the same")


if __name__ == "__main__":
    main()
