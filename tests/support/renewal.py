"""Synthetic renewal sources."""

import json

# 0.4° by 0.2°, from the south-west corner of `strip`.
SOURCE = {
    "name": "synthetic",
    "outline": [[139.0, 35.0], [139.4, 35.0], [139.4, 35.2], [139.0, 35.2]],
    "max_depth_km": 40,
    "min_magnitude": 7.9,
    "max_magnitude": 8.1,
    "distribution": "poisson",
    "mean_years": 10,
}


def sources_file(folder, *changes):
    """One source for each dict of changes to `SOURCE`. A key that is None is left out."""
    lines = []
    for each in changes or [{}]:
        stated = {key: value for key, value in (SOURCE | each).items() if value is not None}
        lines += ["[[source]]", *(f"{key} = {json.dumps(value)}" for key, value in stated.items())]
    (path := folder / "sources.toml").write_text("\n".join(lines))
    return path
