"""Synthetic tables in the forms that JMA serves."""

import json

REGION, REGION_EN = "架空県沖", "Off Imaginary Prefecture"


def stations_json(latitude="43.17"):
    north = {"lat": latitude, "lon": 141.32, "name": "架空北", "pref": "1", "affi": "0"}
    return json.dumps([north]).encode()


def names_json(english=REGION_EN):
    return json.dumps({"901": {"japanese": REGION, "english": english, "thai": "-"}}).encode()


def publish_tables(feed):
    """Put both on the stand-in for JMA's server, and return the `tables` settings for it."""
    feed.files["/stations.json"], feed.files["/epi.json"] = stations_json(), names_json()
    return {
        "stations_url": f"{feed.origin}/stations.json",
        "epicentre_names_url": f"{feed.origin}/epi.json",
    }
