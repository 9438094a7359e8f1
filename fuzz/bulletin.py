"""Any bytes give lines that PostgreSQL can store, or a `BulletinError`.

python -m fuzz.bulletin CORPUS_FOLDER -max_total_time=300
"""

import io
import json
import sys

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.bulletin.errors import BulletinError
    from jmafeed.bulletin.options import ReadOptions
    from jmafeed.bulletin.reader import is_bulletin, read_bulletin

OPTIONS = (
    ReadOptions(),
    ReadOptions(time_zone="Asia/Tokyo", depth_sign="negative", skip_bad_lines=True),
)


def read(raw):
    is_bulletin(io.BytesIO(raw))
    try:
        bulletin = read_bulletin(io.BytesIO(raw), "f", OPTIONS[len(raw) % 2])
        lines = [line for batch in bulletin.batches() for line in batch]
    except BulletinError:
        return
    assert all(start < end for start, end in bulletin.coverage.spans)
    for line in lines:
        assert line.time.tzinfo and abs(line.latitude) <= 90 and abs(line.longitude) <= 180
        values = json.dumps([*line[1:], json.loads(line.details or "{}")], allow_nan=False)
        assert "\\u0000" not in values.replace("\\\\", "")


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
