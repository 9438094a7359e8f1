"""A warning that may be due many times a second."""

import logging
import time

log = logging.getLogger(__name__)

SPACING_S = 10


class ThrottledWarning:
    def __init__(self) -> None:
        self._quiet_until = 0.0

    def __call__(self, message: str) -> None:
        if time.monotonic() > self._quiet_until:
            self._quiet_until = time.monotonic() + SPACING_S
            log.warning("%s", message)
