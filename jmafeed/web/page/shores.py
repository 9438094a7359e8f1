"""A program that writes the live map's shorelines to stdout, as gzipped JSON.

It needs numpy, so the daemon runs it and never imports it.
"""

import gzip
import json
import sys

import numpy as np

from jmafeed.charts.maps.coastline import shores
from jmafeed.domain.coverage import Box

# Each is drawn over the one before, with its number of steps to a degree. The world is centred on
# the Pacific.
_LAYERS = ((Box(-80, 84, -30, 330), 8), (Box(15, 55, 115, 160), 200))


def _layer(box: Box, steps: int) -> dict[str, object]:
    """A ring is its first longitude and latitude and then each move, all in steps."""
    rings = []
    for ring, _ in shores(box):
        moves = np.diff(np.round(ring * steps).astype(int), axis=0, prepend=0)
        moves = moves[moves.any(axis=1)]
        if len(moves) > 3:
            rings.append(moves.ravel().tolist())
    return {"box": box, "steps": steps, "rings": rings}


if __name__ == "__main__":
    layers = json.dumps([_layer(*each) for each in _LAYERS], separators=(",", ":"))
    sys.stdout.buffer.write(gzip.compress(layers.encode(), 6))
