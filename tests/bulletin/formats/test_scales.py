"""Tables with several magnitudes, or with columns that only look like one."""

from tests.bulletin.reading import read, refusal


def table(titles, *cells):
    rows = [f"2024-03-05T01:02:0{n}Z,35,139,10,{each}\n" for n, each in enumerate(cells)]
    return f"time,lat,lon,depth,{titles}\n{''.join(rows)}"


def test_each_row_takes_its_best_magnitude_with_the_type_and_keeps_the_others():
    bulletin = read(table("mb,Ms,Mw", "6.1,6.8,7.0", "5.9,,", "5.2,,0.0", ",,"))
    assert [x[4:6] for x in bulletin.lines] == [(7, "Mw"), (5.9, "mb"), (5.2, "mb"), (None, None)]
    assert bulletin.lines[0].details == (
        '{"other_magnitudes":[{"magnitude":6.1,"type":"mb"},{"magnitude":6.8,"type":"Ms"}]}'
    )
    assert "first of Mw, mb, Ms is taken" in bulletin.assumptions[0]


def test_a_plain_magnitude_stands_whatever_other_columns_hold():
    (line,) = read(table("mag,ms", "3.1,450")).lines
    assert (line[4:6], line.details) == ((3.1, None), None)
    assert "magnitude '450'" in refusal(table("Mw,mb", "450,3.1"))


def test_a_yes_or_no_column_is_no_magnitude_type():
    assert read(table("mag,magType_m,magType_mb", "3.1,False,True")).lines[0][4:6] == (3.1, None)
