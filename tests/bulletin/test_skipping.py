"""What --skip-bad-lines refuses, and what it leaves uncovered."""

import random
from datetime import UTC, datetime

from jmafeed.domain.coverage import Coverage
from tests.bulletin.reading import read, refusal
from tests.support.catalog import table


def rows(depths):
    """Four a day, from 1 March."""
    return [
        (f"2024-03-{1 + n // 4:02}T{n % 4 * 6:02}:30:01Z", 35, 139, depth, 3)
        for n, depth in enumerate(depths)
    ]


def day(number):
    return datetime(2024, 3, number, tzinfo=UTC)


def test_depths_in_metres_refuse_the_file_though_some_would_pass_as_kilometres():
    assert "depth_m" in refusal(table(*rows([3300, 5200, 976.5])), skip_bad_lines=True)


def test_many_lines_that_fail_for_one_cause_refuse_the_file():
    message = refusal(
        table(*rows([10] * 100 + [f"{n} ft" for n in range(12)])), skip_bad_lines=True
    )
    assert "12 of 112 lines fail for one cause" in message
    assert "The first is f line 102: depth '0 ft' is not a number" in message


def test_the_day_of_a_skipped_line_is_not_covered_unless_the_user_says_so():
    listed = rows([10] * 5 + ["x"] + [10] * 6)
    for content in (table(*listed), table(*listed[::-1])):
        bulletin = read(content, skip_bad_lines=True)
        assert bulletin.coverage.spans == ((day(1), day(2)), (day(3), day(4)))
        assert "days around its skipped lines" in bulletin.assumptions[0]
    stated = read(content, skip_bad_lines=True, covers_from=day(1), covers_to=day(4))
    assert stated.coverage.spans == ((day(1), day(4)),)


def test_a_line_skipped_in_a_file_out_of_order_could_be_of_any_day():
    random.Random(1).shuffle(listed := rows([10] * 40 + ["x"]))
    bulletin = read(table(*listed), skip_bad_lines=True)
    assert bulletin.coverage == Coverage()
    assert "not in order of time" in bulletin.assumptions[0]
