import json

from playwright.async_api import expect

from jmafeed.catalog.query.layers import Layer
from jmafeed.catalog.write.layers import store_layer
from tests.support.waiting import until

MARKUP = "<img src=x>"
# Whether some pixel has about the colour of a layer other than the usual three.
HAS_LAYER = """() => {
    const canvas = document.querySelector("canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.some((red, at) => at % 4 === 0 && red - data[at + 1] > 40 && data[at + 2] > 140);
}"""


async def test_stored_layer_is_on_the_map_with_its_credit(site, connection, browse):
    parts = [
        {"type": "MultiLineString", "coordinates": [[[130, 32], [142, 42]]]},
        {"type": "MultiPoint", "coordinates": [[140, 30]]},
    ]
    geometry = json.dumps({"type": "GeometryCollection", "geometries": parts})
    await store_layer(connection, Layer("cable", MARKUP, "CC0", geometry))
    page = await browse(site)
    await expect(page.locator(".map .legend")).to_contain_text(f"cable: {MARKUP} (CC0)")
    await until(lambda: page.evaluate(HAS_LAYER), 60)

    await page.route("**/page/charts/*", lambda route: route.abort())  # slow to draw
    await page.goto(f"{site}/?view=charts&chart=section&true-scale=true&depth-breaks=10,30")
    await expect(page.get_by_label("Depth breaks (km)")).to_have_value("10,30")
    await expect(page.locator("main")).to_contain_text("--depth-breaks 10,30 --true-scale --lang")
