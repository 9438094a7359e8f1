import json

from aiohttp import web

from tests.support.feed import serve
from tests.support.invoking import invoke
from tests.support.small_catalog import fill

MAP = "plot", "map", "--area", "noto", "--out", "-", "--format", "svg"
NOTO, CHILE = [[137, 37], [138, 38]], [[-72, -33], [-71, -30]]


def features(*lines):
    """Synthetic GeoJSON, from pairs of properties and positions."""
    return {
        "type": "FeatureCollection",
        "features": [
            {
                "type": "Feature",
                "properties": p,
                "geometry": {"type": "LineString", "coordinates": c},
            }
            for p, c in lines
        ],
    }


async def test_stored_file_is_drawn_with_its_credit_until_it_is_removed(
    jmafeed, connection, tmp_path
):
    await fill(connection)
    (file := tmp_path / "a.json").write_text(json.dumps(features(({}, NOTO))))
    await invoke(jmafeed, "layers", "add", "cable", file, "--credit", "Us", "--licence", "CC0")
    assert (await invoke(jmafeed, "layers", "list")).out == "cable  Us (CC0)\n"
    assert "cable: Us (CC0)" in (await invoke(jmafeed, *MAP)).out
    assert "cable" not in (await invoke(jmafeed, *MAP, "--layers", "none")).out
    assert (await invoke(jmafeed, "layers", "remove", "cable")).code == 0
    assert "no layer is named 'cable'" in (await invoke(jmafeed, *MAP, "--layers", "cable")).err


async def test_fetch_keeps_what_concerns_japan_and_a_failure_keeps_the_stored_layer(
    jmafeed, connection
):
    other = [[130, 33], [131, 34]]
    files = {
        "ne_10m_admin_1_states_provinces_lines.geojson": features(
            ({"ADM0_A3": "JPN"}, NOTO), ({"ADM0_A3": "KOR"}, other)
        ),
        "PB2002_boundaries.json": features(({"Type": "subduction"}, NOTO), ({"Type": ""}, other)),
        "gem_active_faults_harmonized.geojson": features((None, NOTO), ({}, CHILE)),
    }

    async def send(request):
        return web.json_response(files[request.match_info["name"]])

    app = web.Application()
    app.router.add_get("/{name}", send)
    async with serve(app) as url:
        first = await invoke(jmafeed, "fetch", "layers", "--url", url)
        files["PB2002_boundaries.json"] = "Too many requests"
        second = await invoke(jmafeed, "fetch", "layers", "--url", url)
    assert first.code == 0 and "CC BY-SA 4.0" in first.out
    assert second.code == 1 and "trenches" in second.err and "faults" in second.out
    rows = await connection.fetch(
        "SELECT name, geometry #>> '{geometries,0,coordinates}' FROM jmafeed.layers"
    )
    stored = {name: json.loads(lines) for name, lines in rows}
    assert stored == {"prefectures": [NOTO], "trenches": [NOTO], "faults": [NOTO]}
