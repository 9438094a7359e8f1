"""Any bytes give a station's counts that can be drawn, or a printable cause.

python -m fuzz.counts CORPUS_FOLDER -max_total_time=300
"""

import sys
from datetime import UTC
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.bulletin.counts import read_counts
    from jmafeed.errors import JmafeedError

SAMPLES = (
    "time,count\n2024-01-30,12\n2024-01-31,7\n",
    "Synthetic\n日付;時刻 (JST);回数\n30/01/2024;01:00;1.234\n31/01/2024;02:00;0\n",
)


def read(raw):
    try:
        starts, counts, step_s = read_counts(raw, "f", UTC)
    except JmafeedError as error:
        assert str(error).isprintable()
        return
    instants = [start.astimezone(UTC) for start in starts]
    assert instants == sorted(set(instants)) and len(counts) == len(starts) > 0
    assert step_s > 0 and all(0 <= count < 2**63 for count in counts)


if __name__ == "__main__":
    (corpus := Path(sys.argv[1])).mkdir(parents=True, exist_ok=True)
    for number, sample in enumerate(SAMPLES):
        (corpus / f"sample-{number}").write_text(sample, encoding="utf-8")
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
