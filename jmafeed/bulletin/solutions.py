"""Tables that give each of an earthquake's mechanisms a row, as `export` writes them."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

from jmafeed.bulletin.line import Line

_MAX_SOLUTIONS = 100  # of one earthquake; agencies and methods make about ten
_origin_of = attrgetter("time", "latitude", "longitude", "depth_km", "magnitude")


def join_solutions(batches: Iterable[list[Line]]) -> Iterator[list[Line]]:
    """The lines, with those in succession that differ only in their mechanisms made one."""
    held: list[Line] = []  # a batch's last line, to which the next batch may add
    for batch in batches:
        if not held and not any(map(attrgetter("mechanisms"), batch)):
            yield batch
            continue
        lines = held
        for line in batch:
            if lines and (joined := _joined(lines[-1], line)):
                lines[-1] = joined
            else:
                lines.append(line)
        held = [lines.pop()]
        if lines:
            yield lines
    if held:
        yield held


def _joined(first: Line, second: Line) -> Line | None:
    """None for two earthquakes. A mere repeat also stays a line, and gets its warning."""
    if not (first.mechanisms and second.mechanisms) or _origin_of(first) != _origin_of(second):
        return None
    if first.mechanisms == second.mechanisms or len(first.mechanisms) >= _MAX_SOLUTIONS:
        return None
    return first._replace(mechanisms=first.mechanisms + second.mechanisms)
