"""What `export` writes of a synthetic catalog, `import` reads."""

import io

import pytest

from tests.bulletin.reading import read
from tests.bulletin.samples import jma_mechanism
from tests.export.test_formats import assert_valid_quakeml
from tests.support.catalog import add_bulletin, table
from tests.support.invoking import invoke
from tests.support.oracles import oracle

THRUST = (180, 30, 90, 0, 60, 90, 90, 15, 270, 75)


@pytest.fixture
async def export(jmafeed, connection):
    await add_bulletin(connection, jma_mechanism())
    await add_bulletin(connection, table(("2020-02-01T00:00:01.25Z", -36, -140, 0.976, -0.3)))

    async def export(format, *more):
        return (await invoke(jmafeed, "export", "--format", format, *more)).out.encode()

    return export


async def test_every_format_gives_the_same_earthquakes(export):
    for format in ("csv", "geojson", "quakeml", "zmap", "pycsep"):
        bulletin = read(await export(format))
        assert [(line.time.timestamp(), *line[1:5]) for line in bulletin.lines] == [
            (1577901845.67, 35.5, 139.75, 12.34, 5.5),
            (1580515201.25, -36, -140, 0.976, -0.3),
        ]
        assert bulletin.agency == "JMA"
        if format in ("csv", "geojson", "quakeml"):
            assert bulletin.lines[0][5:7] == ("D", "SYNTHETIC BAY")
            # The mechanism file's earthquake makes no claim on January.
            assert [start.month for start, _ in bulletin.coverage.spans] == [2]


async def test_mechanisms_come_back_and_obspy_reads_them(export):
    document = await export("quakeml")
    for content in (
        document,
        *[await export(x, "--what", "mechanisms") for x in ("csv", "geojson")],
    ):
        assert read(content).lines[0].mechanisms[0][:12] == (*THRUST, "JMA", "moment_tensor")
    assert_valid_quakeml(document)
    event = oracle("obspy").read_events(io.BytesIO(document))[0]
    plane = event.preferred_focal_mechanism().nodal_planes.nodal_plane_1
    assert (plane.strike, plane.dip, plane.rake) == THRUST[:3]
