"""Makes `utc_now` read a `SharedClock`. To jmafeed, its moves look like a machine's sleep."""

import os
import time
from datetime import datetime
from pathlib import Path

from jmafeed.domain import vocabulary

_FILE = Path(os.environ["TEST_CLOCK_FILE"])


def _now():
    return datetime.fromisoformat(_FILE.read_text())


def _clock_gettime(clock, real=time.clock_gettime):
    return _now().timestamp() if clock == getattr(time, "CLOCK_BOOTTIME", None) else real(clock)


vocabulary.utc_now, time.clock_gettime = _now, _clock_gettime
