"""How long `jmafeed --help` takes, beside a Python that does nothing."""

import statistics
import subprocess
import sys
import time

from benchmarks.scratch import Verdict


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    rounds = [(seconds("-m", "jmafeed", "--help"), seconds("-c", "")) for _ in range(15)]
    ours, bare = map(statistics.median, zip(*rounds, strict=True))
    verdict = Verdict()
    verdict.show("jmafeed --help", ours, " s", most=0.3)
    print(f"{ours / bare:.1f} times an empty Python program")
    verdict.exit()


if __name__ == "__main__":
    main()
