import gzip
import json

from typer.testing import CliRunner

from jmafeed.cli import app
from jmafeed.errors import JmafeedError
from tests.support.needs import shared
from tests.support.telegram_edits import edited


def run(*arguments, stdin=None):
    result = CliRunner().invoke(app, ["parse", *map(str, arguments)], input=stdin)
    return result, [json.loads(line) for line in result.stdout.splitlines()]


def test_each_telegram_is_one_line_and_its_type_is_not_taken_from_its_name(tmp_path):
    file = tmp_path / "VXSE51.xml"
    file.write_bytes(edited("VXSE47", stations=[("0120200", "函館", "5+", 5.3)]))
    result, (first, second) = run(file, "-", stdin=gzip.compress(edited("VXSE52")))
    assert (result.exit_code, first["type"], second["type"]) == (0, "VXSE47", "VXSE52")
    assert first["stations"][0].items() >= {"name": "函館", "intensity": "5+", "k": 5.3}.items()


def test_bad_files_are_named_with_their_causes_and_stop_nothing(tmp_path):
    (tmp_path / "cut.xml").write_bytes(edited("VXSE53")[:500])
    (tmp_path / "good.xml").write_bytes(edited("VXSE53"))
    (tmp_path / "list.csv").write_text("time,lat,lon\n")
    names = ["cut.xml", "absent.xml", ".", "/dev/zero", "list.csv", "good.xml"]
    result, reports = run(*(tmp_path / name for name in names))
    assert (result.exit_code, len(reports)) == (1, 1)
    causes = ["cut.xml': cut off", "absent.xml': cannot be read", "is a folder", "too large"]
    causes.append("`jmafeed import` reads catalogs")
    for cause, line in zip(causes, result.stderr.splitlines(), strict=True):
        assert cause in line


def test_departures_from_the_xsd_are_warnings_and_not_failures():
    file = min(shared("telegrams/real").glob("*_VXSE47_*"))
    result, (report,) = run("--xsd", shared("xsd"), file)
    assert (result.exit_code, len(report["stations"])) == (0, 1)
    assert report["warnings"][0].startswith("XSD: line 5: Element 'Condition'")


def test_a_folder_with_no_xsd_is_explained(tmp_path):
    result, _ = run("--xsd", tmp_path, "-")
    assert isinstance(result.exception, JmafeedError)
    assert "has no jmx.xsd" in str(result.exception)
