"""Any bytes give stations or epicentre names that can be stored, or else a typed rejection.

python -m fuzz.reference_tables CORPUS_FOLDER -max_total_time=300
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.errors import JmafeedError
    from jmafeed.tables.epicentre_names import read_epicentre_names
    from jmafeed.tables.stations import read_stations


def read(raw):
    with suppress(JmafeedError):
        named = read_stations(raw, "fuzzed").named
        for station in named:
            assert abs(station.latitude) <= 90 and abs(station.longitude) <= 180
            assert station.name and station.name.isprintable()
    with suppress(JmafeedError):
        names = read_epicentre_names(raw, "fuzzed")
        assert len({name.japanese for name in names}) == len(names)
        assert all(text and text.isprintable() for name in names for text in name)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
