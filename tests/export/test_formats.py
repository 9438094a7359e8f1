"""Each format is read by the program that it is for."""

import csv
import io
import json
import math
from importlib.resources import files

import pytest
from lxml import etree

from jmafeed.catalog.query.extract import Extract, snapshot
from jmafeed.database.connections import Database
from jmafeed.domain.selection import select
from jmafeed.export.format import COLUMNS, encode
from jmafeed.export.geojson import GEOJSON
from jmafeed.export.quakeml import quakeml
from jmafeed.export.tables import CSV, FDSN_TEXT, PYCSEP, ZMAP
from tests.support.catalog import add_bulletin, earthquakes
from tests.support.oracles import oracle
from tests.support.small_catalog import HOSTILE, NOTO, fill

FULL_QUAKEML = quakeml(all_origins=True, all_magnitudes=True)
HYPOCENTRE = ("time", "latitude", "longitude", "depth_km", "magnitude")


@pytest.fixture
async def rows(connection):
    await fill(connection)
    return await Extract(select()).first(connection, 100)


@pytest.fixture
def located(rows):
    return [row for row in rows if row["latitude"] is not None]


async def exported(connection, format, **filters):
    extract = Extract(
        select(**filters), located_only=format.needs_location, with_other_origins=True
    )
    async with snapshot(connection):
        return b"".join([piece async for piece in encode(format, extract.batches(connection, 3))])


def assert_valid_quakeml(document):
    schemas = files(oracle("obspy")) / "io/quakeml/data"
    tree = etree.fromstring(document)
    etree.RelaxNG(file=str(schemas / "QuakeML-1.2.rng")).assertValid(tree)
    etree.XMLSchema(file=str(schemas / "QuakeML-1.2.xsd")).assertValid(tree)
    ids = tree.xpath("//@publicID")
    assert len(ids) == len(set(ids))
    references = tree.xpath("//*[contains(name(), 'riginID') or name()='preferredMagnitudeID']")
    assert {reference.text for reference in references} <= set(ids)


def assert_obspy_agrees(catalog, rows):
    for event, row in zip(catalog, rows, strict=True):
        origin, magnitudes = event.origins[0], event.magnitudes
        assert origin.time.timestamp == pytest.approx(row["time"].timestamp(), abs=1e-4, rel=0)
        assert (origin.latitude, origin.longitude) == (row["latitude"], row["longitude"])
        assert origin.depth == pytest.approx(row["depth_km"] and row["depth_km"] * 1000)
        assert (magnitudes[0].mag if magnitudes else None) == row["magnitude"]


async def test_pandas_reads_the_csv_back_unchanged(connection, rows):
    pandas = oracle("pandas")
    frame = pandas.read_csv(
        io.BytesIO(await exported(connection, CSV)),
        parse_dates=["time", "updated_at"],
        dtype={"jma_event_id": str, "max_intensity": str},
    )
    read = frame.astype(object).where(frame.notna(), None).to_dict("records")
    assert read == [dict(rows[0]) | {"region_name": "'" + HOSTILE}, *map(dict, rows[1:])]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1"])
def test_a_name_stays_text_in_a_spreadsheet(name):
    earthquake = dict.fromkeys(COLUMNS) | {"region_name": name, "magnitude": -0.5}
    [row] = csv.DictReader(io.StringIO(CSV.head + CSV.entry(earthquake), newline=""))
    assert (row["region_name"], row["magnitude"]) == ("'" + name, "-0.5")


async def test_pycsep_reads_its_catalog_back_unchanged(connection, located, tmp_path):
    (path := tmp_path / "catalog.csv").write_bytes(await exported(connection, PYCSEP))
    catalog = oracle("csep").load_catalog(str(path))
    for event, time, row in zip(catalog.catalog, catalog.get_datetimes(), located, strict=True):
        values = [event[name] for name in ("latitude", "longitude", "depth", "magnitude")]
        assert [time, *(None if math.isnan(v) else v for v in values)] == [
            row[name] for name in HYPOCENTRE
        ]
        assert int(event["id"]) == row["id"]


@pytest.mark.parametrize(("format", "name"), [(ZMAP, "ZMAP"), (FDSN_TEXT, "EVENTTXT")])
async def test_obspy_reads_the_tables(connection, located, tmp_path, format, name):
    (path := tmp_path / "catalog.txt").write_bytes(await exported(connection, format))
    assert_obspy_agrees(oracle("obspy").read_events(path, name), located)


async def test_obspy_reads_quakeml_with_errors_kinds_and_intensities(connection, rows, located):
    *catalog, unlocated = oracle("obspy").read_events(
        io.BytesIO(await exported(connection, quakeml()))
    )
    assert_obspy_agrees(catalog, located)
    first, _, noto, eruption, blast, *_ = catalog
    origin = first.preferred_origin()
    assert first.event_descriptions[0].text == HOSTILE
    assert first.preferred_magnitude().magnitude_type == "Mv"
    assert (origin.time_errors.uncertainty, origin.depth_errors.uncertainty) == (0.05, 1100)
    assert origin.origin_uncertainty.horizontal_uncertainty == 400
    assert (noto.extra.jma_event_id.value, noto.extra.max_intensity.value) == (NOTO, "7")
    assert (eruption.event_type, blast.event_type) == ("volcanic eruption", "anthropogenic event")
    assert (unlocated.origins, unlocated.extra.time.value[:13]) == ([], "2024-03-02T03")


async def test_quakeml_is_valid_whatever_it_holds(connection, rows):
    for format in (quakeml(), quakeml(all_magnitudes=True), FULL_QUAKEML):
        assert_valid_quakeml(await exported(connection, format))
    assert_valid_quakeml(await exported(connection, quakeml(), minmagnitude=10))
    odd = dict(rows[0]) | {"region_name": "]]>\x01\uffff", "magnitude_type": "<" * 99}
    format = quakeml()
    assert_valid_quakeml((format.head + format.entry(odd) + format.tail).encode())


async def test_geojson_has_longitude_first_and_null_for_no_location(connection, rows):
    features = json.loads(await exported(connection, GEOJSON))["features"]
    assert [feature["id"] for feature in features] == [row["id"] for row in rows]
    assert features[2]["geometry"] == {"type": "Point", "coordinates": [137.27, 37.495]}
    assert features[2]["properties"]["time"] == "2024-01-01T07:10:22.500000Z"
    assert features[0]["properties"]["region_name"] == HOSTILE
    assert features[-1]["geometry"] is None
    assert json.loads(await exported(connection, GEOJSON, minmagnitude=10))["features"] == []


@pytest.mark.parametrize(
    ("format", "more"),
    [
        (CSV, ("region_name", "max_intensity", "kind", "flag", "time_error_s", "depth_error_km")),
        (FDSN_TEXT, ("magnitude_type", "kind")),
        (ZMAP, ()),
        (PYCSEP, ()),
    ],
)
async def test_an_export_imports_back(connection, located, new_database_url, format, more):
    async with Database(await new_database_url()).writer() as other:
        await add_bulletin(other, await exported(connection, format))
        for read, row in zip(await earthquakes(other), located, strict=True):
            for name in (*HYPOCENTRE, *more):
                assert read[name] == row[name], name
