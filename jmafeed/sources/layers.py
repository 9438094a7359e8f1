"""The map layers that `fetch layers` downloads, and their publishers' terms."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from jmafeed.errors import JmafeedError
from jmafeed.network.client import Client
from jmafeed.network.policy import RequestError

# Each file covers the world, and the largest has about 20 MB.
MAX_LAYER_BYTES = 64 << 20
_GITHUB = "https://raw.githubusercontent.com"


class PublishedLayer(NamedTuple):
    """`keep` tells by a feature's properties whether it belongs to the layer."""

    name: str
    url: str
    credit: str
    licence: str
    keep: Callable[[Mapping[str, Any]], bool] = lambda _: True


def _is_japanese(properties: Mapping[str, Any]) -> bool:
    """Natural Earth's releases differ in the case of their keys."""
    return "JPN" in (properties.get("ADM0_A3"), properties.get("adm0_a3"))


def _is_trench(properties: Mapping[str, Any]) -> bool:
    """The model does not class OK-PS, the Sagami Trough, as subduction."""
    return properties.get("Type") == "subduction" or properties.get("Name") == "OK-PS"


PUBLISHED_LAYERS = (
    PublishedLayer(
        "prefectures",
        f"{_GITHUB}/nvkelso/natural-earth-vector/f1890d9f152c896d250a77557a5751a93d494776"
        "/geojson/ne_10m_admin_1_states_provinces_lines.geojson",
        "Natural Earth",
        "public domain",
        _is_japanese,
    ),
    PublishedLayer(
        "trenches",
        f"{_GITHUB}/fraxen/tectonicplates/339b0c56563c118307b1f4542703047f5f698fae"
        "/GeoJSON/PB2002_boundaries.json",
        "Bird 2003, by H. Ahlenius, Nordpil",
        "ODC-By 1.0",
        _is_trench,
    ),
    PublishedLayer(
        "faults",
        f"{_GITHUB}/GEMScienceTools/gem-global-active-faults"
        "/56816508ad92fd6846dad1163b1c8c01376a2cd1/geojson/gem_active_faults_harmonized.geojson",
        "GEM Global Active Faults, Styron and Pagani 2020",
        "CC BY-SA 4.0",
    ),
)


async def download_layer(layer: PublishedLayer, mirror: str | None) -> bytes:
    """The layer's file, from its publisher or from a folder that holds it under the same name."""
    url = f"{mirror.rstrip('/')}/{layer.url.rpartition('/')[2]}" if mirror else layer.url
    async with Client.open("fetch") as client:
        try:
            return (await client.request("GET", url, max_bytes=MAX_LAYER_BYTES)).body
        except RequestError as error:
            raise JmafeedError(f"cannot download {url}: {error}") from None
