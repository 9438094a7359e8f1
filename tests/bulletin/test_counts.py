import gzip
from datetime import UTC, datetime

import pytest

from jmafeed.bulletin.counts import read_counts
from jmafeed.domain.vocabulary import JST
from jmafeed.errors import JmafeedError


@pytest.mark.parametrize(
    "text",
    [
        "time,count\n2024-01-13T00:00+09:00,3\n2024-01-13T01:00+09:00,1200\n",
        "Synthetic counts\n\n日時 (JST);回数\n2024/1/13 1:00;1.200\n2024/1/13 0:00;3\n",
        "time (UTC+9),count\n2024-01-13 00:00,3\n2024-01-13 01:00,1200\n",
        "time (UTC-9),count\n2024-01-12 06:00,3\n2024-01-12 07:00,1200\n",
        "count,time (GMT+8)\n3,2024-01-12 23:00\n1200,2024-01-13 00:00\n",
        "日時（日本時間）,回数\n2024-01-13 00:00,3\n2024-01-13 01:00,1200\n",
        'Count,Date,Time (JST)\n3.0,13/01/2024,00:00\n"1,200",13/01/2024,01:00\n',
        "2024-01-12 15:00\t3\n2024-01-12 16:00\t1200\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932"])
def test_counts_are_the_same_however_they_were_saved(text, encoding):
    starts = [datetime(2024, 1, 13, hour, tzinfo=JST) for hour in (0, 1)]
    assert read_counts(text.encode(encoding), "a.csv", UTC) == (starts, [3, 1200], 3600)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2024-01-01,3\n2024-01-01,4", "line 3: '2024-01-01' has a count already"),
        ("2024-01-01,3\n2024-01-02,-1", "line 3: the count '-1'"),
        ("2024-01-01,3\n2024-01-02,2.5", "line 3: the count '2.5'"),
        ("2024-01-01,3\n2024-01-02,x", "line 3: 'x' is not a number"),
        ("2024-01-01,\n2024-01-02,3\n2024-01-03,4", "line 2: '' is not a number"),
        ("2024-01-01\n2024-01-02,3\n2024-01-03,4", "line 2: column 2 is missing"),
        ("2024-01-01,3\n2024-01-02,1e30", "line 3: the count '1e30'"),
        ("2024-01-01,3\nTotal,3", "line 3: 'Total' is not a date"),
        ("01/02/2024,3", "could be two dates; write it like 2024-01-31"),
        ("", "needs the columns time and count"),
    ],
)
def test_what_is_no_count_is_refused_with_its_line(rows, cause):
    with pytest.raises(JmafeedError, match=cause):
        read_counts(f"date,count\n{rows}\n".encode(), "a.csv", UTC)


def test_the_size_limit_holds_for_the_unpacked_text():
    with pytest.raises(JmafeedError, match="longer than 16,777,216 characters"):
        read_counts(gzip.compress(b" " * 2**20) * 17, "a.csv.gz", UTC)


def test_a_date_with_blanks_is_one_cell():
    found = read_counts(b"date,count\n13 Jan 2024,3\n14 Jan 2024,12\n", "a.csv", UTC)
    assert found == ([datetime(2024, 1, day, tzinfo=UTC) for day in (13, 14)], [3, 12], 86_400)
