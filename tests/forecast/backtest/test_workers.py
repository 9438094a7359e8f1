import operator

from jmafeed.forecast.backtest.workers import local_workers


def test_workers_run_nothing_from_the_working_directory(tmp_path, monkeypatch):
    for name in ("random", "signal", "struct"):
        (tmp_path / f"{name}.py").write_text(
            "raise SystemExit('the working directory was searched')"
        )
    monkeypatch.chdir(tmp_path)
    with local_workers(10, 1) as workers:
        assert list(workers(operator.add, [1, 2])) == [11, 12]
