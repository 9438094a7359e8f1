import gzip
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from lxml import etree

from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.formats.files import default_name, read_forecast, write_forecast
from jmafeed.forecast.formats.forecastml import write_forecastml
from jmafeed.forecast.grid.bins import MagnitudeBins
from tests.support.forecasts import forecast_of, in_bins, strip
from tests.support.needs import shared

SCHEMA = etree.XMLSchema(file=Path(__file__).parents[3] / "schemas" / "forecastml.xsd")
SMALL = forecast_of([[0.5, 0.25], [0.125, 0]])
XML = "".join(write_forecastml(SMALL))
ASCII = """\
139.0 139.1 35.0 35.1 0 100 3.95 4.05 0.5 1
139.0 139.1 35.0 35.1 0 100 4.05 10.0 0.25 1
139.1 139.2 35.0 35.1 0 100 3.95 4.05 0.125 1
139.1 139.2 35.0 35.1 0 100 4.05 10.0 0 1
"""


@pytest.fixture
def read(tmp_path):
    def read(content, window=SMALL.window):
        (tmp_path / "f").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_forecast(tmp_path / "f", window)

    return read


@pytest.mark.parametrize("name", ["f.xml", "f.xml.gz", "f.dat", "f.dat.gz"])
def test_a_written_forecast_reads_back_the_same(tmp_path, name):
    region = replace(strip(3, (0.0, 2.5, 100.0)), approximate=True, masked=(4,))
    rates = np.random.default_rng(0).lognormal(-30, 9, (6, 51))
    rates[4] = 0
    written = forecast_of(rates, "a<b> & 地震", region)
    write_forecast(written, tmp_path / name)
    found = read_forecast(tmp_path / name)
    assert found.rates.table() == pytest.approx(rates, rel=1e-8, abs=0)
    assert (found.model, found.window) == (written.model, written.window)
    assert found.magnitudes == written.magnitudes
    assert found.region.has_cells_of(region)
    assert found.region.label == "strip (approximate outline)"
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_forecastml_has_the_papers_layout_and_meets_the_schema():
    root = etree.fromstring(XML.encode())
    SCHEMA.assertValid(root)
    assert " ".join(etree.QName(child).localname for child in root[0]) == (
        "modelName version author issueDate forecastStartDate forecastEndDate "
        "defaultCellDimension defaultMagBinDimension lastMagBinOpen depthLayer"
    )
    assert "<cell lat='35.05' lon='139.05'>\n        <bin m='4.0'>5.0" in XML
    assert not SCHEMA.validate(etree.fromstring(XML.replace(">5.0", ">-5.0").encode()))
    assert default_name(replace(SMALL, model="../ri7.5k")) == Path("csep..._ri7.5k.xml")


@pytest.mark.parametrize(
    ("name", "cells", "magnitudes"),
    [
        ("DBMForecast", 19_481, MagnitudeBins(5.85, 1)),
        ("Triple_SForecast", 19_481, MagnitudeBins(5.85, 1)),
        ("forecast.italy.M5", 8_993, MagnitudeBins(5.0, 41)),
    ],
)
def test_real_files_are_read_and_meet_the_schema(name, cells, magnitudes):
    forecast = read_forecast(path := shared(f"csep/{name}.xml.gz"))
    assert (len(forecast.region), forecast.magnitudes) == (cells, magnitudes)
    SCHEMA.assertValid(etree.fromstring(gzip.decompress(path.read_bytes())))


@pytest.mark.parametrize(
    "content",
    [
        XML.encode("utf-16"),
        XML.replace("\n", "\r\n").encode("utf-8-sig"),
        XML.replace("<author>", "<author>地震研究所").encode("cp932"),
        "\n " + XML.replace("\n", ""),
        XML.replace("e-01", "D-001").replace("Z<", " <"),
        XML.replace("T00:00:00Z", "T09:00:00+09:00"),
        XML.replace("<version>", "<extra><version>9</version></extra><version>"),
        ASCII,
        ASCII.replace(" 1\n", "\n"),
        "lon0,lon1,lat0,lat1,z0,z1,m0,m1,rate,flag\n" + ASCII.replace(" ", ","),
        ASCII.replace(" ", ";").replace(".", ",").encode("utf-16"),
    ],
    ids=range(11),
)
def test_other_spellings_give_the_same_forecast(read, content):
    found = read(content)
    assert found.rates.table().tolist() == SMALL.rates.table().tolist()
    assert (found.window, found.magnitudes) == (SMALL.window, SMALL.magnitudes)
    assert found.region.has_cells_of(SMALL.region)


def test_a_masked_cell_counts_neither_its_rate_nor_its_earthquakes(read):
    forecast = read(XML.replace("lon='139.05'", "lon='139.05' mask='0'"))
    outcome = evaluate(forecast, in_bins([5, 1]))
    assert (outcome.forecast.expected, len(outcome.observed)) == (0.125, 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (">2.5", ">-2.5", r"line 17: .*bin 4.1 .*lon 139.05, lat 35.05 is negative"),
        ("2.50000000e-01", "", "line 17: .* is missing"),
        ("2.50000000e-01", "NaN", "line 17: .*not a number"),
        ("2.50000000e-01", "1e999", "line 17: .*not a number"),
        ("2.50000000e-01", "1e300", "expected numbers"),
        ("<bin m='4.1'>0.00000000e+00</bin>", "", "line 19: .*missing the rate of bin 4.1"),
        ("<bin m='4.1'>2.50000000e-01</bin>", "", "line 15: .*missing the rate of bin 4.1"),
        ("m='4.1'", "m='4.0'", "line 17: .*repeated"),
        ("m='4.1'", "m='4.2'", "M4 to M4.2"),
        ("m='4.1'", "", "line 17: <bin> lacks the attribute 'm'"),
        ("139.15", "139.05", "line 19: .*repeated from line 15"),
        ("139.15", "139.12", "line 19: .*off the"),
        ("max='100.0'", "max='-5'", "upside down"),
        ("latRange='0.1'", "latRange='0'", "a cell of 0°"),
        ("2024-02-02", "2024-01-02", "does not end after"),
        ("2024-02-02", "02/02/2024", "forecastEndDate.*not a time"),
        ("forecastStartDate", "start", "forecastStartDate> is missing"),
        ("</CSEPForecast>", "", "cut short"),
        ("CSEPForecast", "Report", "not ForecastML"),
        ("<CSEPF", "<!DOCTYPE a [<!ENTITY b SYSTEM 'f'>]><CSEPF", "DOCTYPE"),
        ("<version>", "<a>" * 99, "nest"),
        pytest.param("<version>", "<version>" + "x" * 2_000_000, "too long", id="long"),
        pytest.param("<version>", "<a/>" * 20_000, "with no <cell>", id="many"),
    ],
)
def test_faulty_forecastml_is_refused_with_its_place(read, old, new, message):
    with pytest.raises(ForecastError, match=message):
        read(XML.replace(old, new))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ASCII.replace("0.25", "-0.25"), "line 2: .*negative"),
        (ASCII.replace(" 0.25", ""), "line 2: 9 columns"),
        (ASCII + ASCII, "line 5: .*repeated from line 1"),
        (ASCII.replace("139.2", "139.3"), "line 3: a cell of 0.2°"),
        (ASCII.replace("139.0 ", "#N/A ", 1), "line 1: '#N/A' is not a number"),
        ("", "neither"),
        (gzip.compress(XML.encode())[:-20], "cut short"),
    ],
    ids=range(7),
)
def test_other_faulty_files_are_refused(read, content, message):
    with pytest.raises(ForecastError, match=message):
        read(content)


def test_gridded_ascii_without_dates_asks_for_them(read):
    with pytest.raises(ForecastError, match="--start and --end"):
        read(ASCII, window=None)
