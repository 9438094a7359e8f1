"""Each reader's peak memory on a synthetic file, and on one ten times as long. No database."""

import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

EARTHQUAKES = 2000
MOST_GROWTH = 1.25


def contents(count):
    from tests.bulletin import samples

    def last_row_repeated(text):
        return text + text.splitlines(keepends=True)[-1] * (count - 1)

    row = [samples.WHEN.replace(tzinfo=None), 35, 139, 10, 5]
    yield "quakeml", samples.quakeml(*[samples.origin() + samples.magnitude(5, "Mw")] * count)
    yield "geojson", samples.usgs_geojson(*[1577901845670] * count)
    yield "isc", last_row_repeated(samples.ISC.partition("\nSTOP")[0])
    yield "fnet", last_row_repeated(samples.FNET.format(zone="UT"))
    yield "ndk", samples.NDK * count
    yield "jma-mechanism", samples.jma_mechanism() * count
    yield "jma-stations", samples.felt(*[("9900001", "1")] * 10) * count
    yield "xlsx", samples.workbook(list=[["time", "lat", "lon", "depth", "mag"], *[row] * count])


def peak_mb():
    # ru_maxrss would include the parent's size at the fork.
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def report_peak(path):
    from jmafeed.bulletin.reader import read_bulletin

    with Path(path).open("rb") as stream:
        assert sum(map(len, read_bulletin(stream, path).batches())) >= EARTHQUAKES
    print(peak_mb(), resource.getrusage(resource.RUSAGE_SELF).ru_utime)


def measure(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    output = subprocess.check_output([sys.executable, "-m", "benchmarks.catalog_files", path])
    return map(float, output.split())


def main():
    missed = False
    with TemporaryDirectory() as folder:
        path = Path(folder, "catalog")
        pairs = zip(contents(EARTHQUAKES), contents(10 * EARTHQUAKES), strict=True)
        for (name, usual), (_, tenfold) in pairs:
            (small, _), (large, seconds) = measure(path, usual), measure(path, tenfold)
            missed |= large > MOST_GROWTH * small
            print(f"{name:14} {small:.0f} MB, then {large:.0f} MB in {seconds:.1f} s of CPU")
    return missed


if __name__ == "__main__":
    sys.exit(report_peak(sys.argv[1]) if sys.argv[1:] else main())
