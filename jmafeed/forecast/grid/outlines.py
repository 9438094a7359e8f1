"""The names, outlines and official resolutions of CSEP-Japan's regions. Needs no numpy."""

from dataclasses import dataclass

Outline = tuple[tuple[float, float], ...]  # (longitude, latitude) corners

# The outlines are drawn from the coast, for want of official ones that may be redistributed.
# fmt: off
# Yonaguni to Hokkaido with 100 to 200 km of sea, out to the trenches. No Ogasawara or Daito.
ISLANDS_AND_SEA: Outline = (
    (122.4, 23.2), (124.4, 23.0), (126.9, 23.9), (129.4, 25.6), (131.2, 27.8), (132.6, 30.2),
    (133.9, 31.5), (136.1, 32.0), (138.0, 32.6), (138.7, 31.4), (141.1, 31.4), (141.7, 33.7),
    (142.5, 35.2), (143.3, 37.2), (143.9, 39.2), (144.0, 40.6), (145.3, 41.4), (147.2, 42.4),
    (147.6, 44.0), (146.3, 45.4), (144.0, 45.8), (142.4, 46.6), (139.8, 46.4), (139.4, 44.5),
    (137.9, 42.9), (138.0, 40.3), (136.8, 39.0), (135.4, 38.4), (134.6, 37.2), (132.5, 37.5),
    (130.8, 36.0), (128.3, 35.6), (127.2, 32.8), (127.8, 30.5), (126.5, 28.4), (125.0, 26.4),
    (122.4, 25.8),
)
# Kyushu, Shikoku, Honshu and Hokkaido, with their inland seas and a narrow strip of coast.
FOUR_MAIN_ISLANDS: Outline = (
    (130.0, 31.0), (131.0, 30.9), (131.6, 31.4), (132.1, 32.6), (133.1, 32.6), (133.6, 33.2),
    (134.3, 33.1), (135.0, 33.6), (135.9, 33.3), (137.0, 34.2), (138.3, 34.5), (139.0, 34.5),
    (140.1, 34.8), (141.0, 35.6), (140.9, 36.5), (141.2, 37.0), (141.2, 38.0), (141.8, 38.3),
    (142.2, 39.5), (141.7, 40.6), (141.6, 41.5), (141.3, 42.2), (141.9, 42.3), (143.3, 41.8),
    (143.9, 42.7), (145.2, 42.9), (145.9, 43.3), (145.5, 44.4), (144.3, 44.2), (143.0, 44.8),
    (142.0, 45.6), (141.4, 45.4), (141.5, 44.3), (141.1, 43.5), (140.2, 43.4), (139.6, 42.5),
    (139.9, 41.3), (139.6, 40.0), (139.7, 39.1), (139.1, 38.1), (138.1, 37.3), (137.4, 37.7),
    (136.6, 37.5), (136.4, 36.8), (135.7, 35.9), (134.3, 35.8), (132.7, 35.7), (131.5, 34.8),
    (130.7, 34.5), (130.3, 33.9), (129.3, 33.4), (129.6, 32.5), (130.0, 31.9),
)
KANTO_BOX: Outline = ((138.5, 34.5), (141.5, 34.5), (141.5, 37.0), (138.5, 37.0))
# fmt: on


@dataclass(frozen=True, slots=True)
class RegionRules:
    outline: Outline
    cell_deg: float
    max_depth_km: float
    layered: bool = False
    official_outline: bool = False


# The one list of regions. Settings and flags take their choices from it.
REGIONS = {
    "alljapan": RegionRules(ISLANDS_AND_SEA, 0.1, 100),
    "mainland": RegionRules(FOUR_MAIN_ISLANDS, 0.1, 30),
    "kanto": RegionRules(KANTO_BOX, 0.05, 100),
    "kanto3d": RegionRules(KANTO_BOX, 0.05, 100, layered=True, official_outline=True),
}


def region_label(name: str, approximate: bool) -> str:
    """A region's name as every output shows it."""
    return f"{name} (approximate outline)" if approximate else name
