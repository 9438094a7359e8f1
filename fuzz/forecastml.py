"""Any bytes give a forecast that can be stored and tested, or a printable cause.

python -m fuzz.forecastml CORPUS_FOLDER -max_total_time=300
"""

import io
import json
import sys
from datetime import UTC, datetime

import atheris
import numpy as np

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.domain.hypocentres import Hypocentres
    from jmafeed.files.text import TextError
    from jmafeed.forecast.errors import ForecastError
    from jmafeed.forecast.evaluation.suite import evaluate
    from jmafeed.forecast.formats.files import read_stream
    from jmafeed.forecast.formats.packing import pack_grid, unpack_grid
    from jmafeed.forecast.grid.schedule import Window

WINDOW = Window(datetime(2024, 2, 1, tzinfo=UTC), datetime(2024, 2, 2, tzinfo=UTC))
CATALOG = Hypocentres(*np.array([[WINDOW.start.timestamp()], [35.05], [139.05], [10.0], [4.0]]))


def read(raw):
    try:
        forecast = read_stream(io.BytesIO(raw), "f", WINDOW)
    except (ForecastError, TextError) as error:
        assert str(error).isprintable()
        return
    region, _ = unpack_grid(pack_grid(forecast.region, forecast.magnitudes))
    assert region.shape == forecast.region.shape
    json.dumps(evaluate(forecast, CATALOG, forecast, simulations=2).as_json(), allow_nan=False)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
