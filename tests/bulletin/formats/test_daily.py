import pytest

from jmafeed.domain.coverage import Coverage
from tests.bulletin.reading import jst, read, real, refusal

# Synthetic.
HEADING = "年   月 日 時 分 秒    緯度       経度       深さ(km)  Ｍ   震央地名\n" + "-" * 80 + "\n"
ROWS = (
    "2024  3  5 00:02  1.5  35°30.0'N 139° 4.5'E   12    -0.4  架空湾    \n"
    "2024  3  5 23:59 59.9  28° 7.5'N 128°45.0'E  120     -    架空島沖\n"
)
PAGE = f"<!DOCTYPE html>\n<html><h1>2024年 35°</h1>\n<PRE class='a'>{HEADING}{ROWS}</PRE></html>"


def test_real_list():
    bulletin = read(real("daily-list-text.txt"))
    line = bulletin.lines[1]
    assert (bulletin.format, bulletin.quality) == ("jma-daily", "provisional")
    assert line.time == jst(2025, 1, 15, 0, 4, 13, 900000)
    assert line[1:5] == pytest.approx((28 + 7.6 / 60, 128 + 6.2 / 60, 20, 1.3))
    assert line.region_name == "奄美大島北西沖"


@pytest.mark.parametrize(
    "content",
    [
        ROWS,
        "震源リスト 2024年3月5日\n" + HEADING + ROWS + "\n" + HEADING,
        (HEADING + ROWS).encode("cp932"),
        HEADING + ROWS + "補足説明\n2024年3月5日の震源は暫定値です。\n",
        PAGE,
        PAGE.replace("</html>", "<pre>注意 1</pre></html>"),
        PAGE.encode("utf-16"),
        PAGE.replace("°", "&deg;").replace("'N", "&#39;N").replace("架空湾", "<b>架空湾</b>"),
        '<?xml version="1.0"?>\n' + PAGE,
    ],
)
def test_page_and_text_read_alike_and_cover_their_day(content):
    bulletin = read(content)
    assert [line[:7] for line in bulletin.lines] == [
        (jst(2024, 3, 5, 0, 2, 1, 500000), 35.5, 139.075, 12, -0.4, None, "架空湾"),
        (jst(2024, 3, 5, 23, 59, 59, 900000), 28.125, 128.75, 120, None, None, "架空島沖"),
    ]
    assert bulletin.coverage == Coverage(((jst(2024, 3, 5), jst(2024, 3, 6)),))


def test_joined_lists_cover_only_their_own_days():
    spans = read(ROWS + ROWS.replace("3  5", "3  6") + ROWS.replace("3  5", "3  9")).coverage.spans
    assert spans == ((jst(2024, 3, 5), jst(2024, 3, 7)), (jst(2024, 3, 9), jst(2024, 3, 10)))


def test_line_rounded_over_midnight_does_not_claim_the_next_day():
    bulletin = read(ROWS * 60 + ROWS.replace("59.9", "60.0"))
    assert bulletin.lines[-1].time == jst(2024, 3, 6)
    assert bulletin.coverage.spans == ((jst(2024, 3, 5), jst(2024, 3, 6)),)


def test_page_cut_short_is_refused():
    assert "ends in the middle of its list" in refusal(PAGE.partition("</PRE>")[0])


def test_bad_row_has_its_line_number_in_the_page():
    assert "f line 6: depth '1x0' is not a number" in refusal(PAGE.replace("120", "1x0"))
    assert "f line 5: " in refusal(PAGE.replace("35°30.0'N", ""))


def test_row_cut_short_is_not_taken_for_a_note():
    assert "f line 3: '2024  3  5 23' is not" in refusal(ROWS + "2024  3  5 23")


def test_text_filtered_by_magnitude_is_not_taken_for_the_whole_day():
    row = ROWS.splitlines(keepends=True)[1]
    large = "".join(row.replace(" - ", str(size)) for size in [2.5, 2.5, 2.6, 2.8, 3.4] * 8)
    coverage = read(HEADING + large).coverage
    assert (len(coverage.spans), coverage.min_magnitude) == (1, 2.5)
    assert read(f"<html><pre>{large}</pre>").coverage == Coverage(coverage.spans)
