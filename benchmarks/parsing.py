"""The cost of parsing and validating real VXSE telegrams, against bare lxml on the same bytes."""

import statistics
import time

from lxml import etree

from benchmarks.scratch import real
from jmafeed.telegram.parser import examine, parse

ROUNDS = 21


def cpu_seconds(function, telegrams):
    start = time.process_time()
    for raw in telegrams:
        function(raw)
    return time.process_time() - start


def compare(function, telegrams):
    """The median seconds and ratio. The two take turns, so that a busy spell slows both."""
    rounds = [
        (cpu_seconds(function, telegrams), cpu_seconds(etree.fromstring, telegrams))
        for _ in range(ROUNDS)
    ]
    seconds = statistics.median(ours for ours, _ in rounds)
    return seconds, statistics.median(ours / bare for ours, bare in rounds)


def main():
    paths = sorted(real("telegrams/real").glob("*_VXSE*.xml"))
    telegrams = [path.read_bytes() for path in paths]
    early = [path.read_bytes() for path in paths if "_VXSE4" in path.name]
    print(f"{len(telegrams)} real telegrams, {sum(map(len, telegrams)) / 1e6:.1f} MB")

    for name, function, sample in (
        ("parse, all", parse, telegrams),
        ("parse, the largest", parse, [max(telegrams, key=len)]),
        ("parse, early warnings", parse, early),
        ("parse and digest, all", examine, telegrams),
    ):
        seconds, ratio = compare(function, sample)
        each_ms = 1000 * seconds / len(sample)
        print(f"{name:<22} {each_ms:6.2f} ms each  {ratio:4.1f} times bare lxml")


if __name__ == "__main__":
    main()
