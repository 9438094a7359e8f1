"""A great earthquake's synthetic VXSE47, which grow to 500 stations."""

from benchmarks.live import frame
from jmafeed.synthetic import telegram

SERIALS, STATIONS = 45, 500
# Twice JMA's pace, and still slow enough for the page to read again after every serial.
PER_SECOND = 2


def series(event_id):
    """The frames, in order."""
    frames = []
    for serial in range(1, SERIALS + 1):
        stations = [
            (f"99{n:05}", f"架空市観測点{n}", "4", round(3.6 + (n + serial) % 8 / 10, 1))
            for n in range(STATIONS * serial // SERIALS)
        ]
        raw = telegram("VXSE47", event_id, serial=serial, stations=stations, magnitude=7.6)
        frames.append(frame(raw))
    return frames
