"""Any query string gives SQL whose values PostgreSQL can take, or a printable cause.

python -m fuzz.fdsn CORPUS_FOLDER -max_total_time=300
"""

import math
import sys
from urllib.parse import parse_qsl

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.catalog.query.earthquakes import earthquakes_query
    from jmafeed.domain.selection import SelectionError
    from jmafeed.web.fdsn.query import PARAMETERS, read_query

NAMES = list(PARAMETERS)


def read(pairs):
    try:
        extract = read_query(pairs).extract
    except SelectionError as error:
        assert str(error).isprintable()
        return
    if extract:
        assert extract.skip >= 0 and max(extract.skip, extract.limit or 0) < 2**63
        for argument in earthquakes_query(extract.selection).arguments:
            for value in argument if isinstance(argument, tuple) else [argument]:
                assert not isinstance(value, float) or math.isfinite(value)
                assert not isinstance(value, str) or b"\0" not in value.encode()


def read_as_query_and_as_values(raw):
    """Most random edits only break a name, and would never reach its value."""
    text = raw.decode(errors="surrogateescape")
    read(parse_qsl(text, keep_blank_values=True))
    read([(NAMES[ord(part[0]) % len(NAMES)], part[1:]) for part in text.split("&") if part])


if __name__ == "__main__":
    atheris.Setup(sys.argv, read_as_query_and_as_values)
    atheris.Fuzz()
