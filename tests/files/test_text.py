import gzip
import io

import pytest

from jmafeed.files import text
from jmafeed.files.table import read_table
from jmafeed.files.text import TextError, decode, line_blocks

JAPANESE = "経度,緯度\n139.5,35.5\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932", "euc_jp"],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encoding_and_line_ending_do_not_matter(encoding, ending):
    raw = JAPANESE.replace("\n", ending).encode(encoding)
    assert decode(raw) == decode(gzip.compress(raw)) == JAPANESE


def test_western_accents_are_not_taken_for_kanji():
    assert decode("Pérez Zeledón, 9°N".encode("cp1252")) == "Pérez Zeledón, 9°N"


def test_damaged_byte_is_refused_with_its_line():
    with pytest.raises(TextError, match="line 3 holds bytes that are not text"):
        decode(JAPANESE.encode() + b"\xff" + JAPANESE.encode())


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
@pytest.mark.parametrize("short_by", range(1, 6))
def test_character_or_line_ending_across_two_chunks(encoding, short_by):
    filler = ["x" * 1022] * (text.CHUNK_BYTES // 1024 - 1)
    lines = [*filler, "x" * (1024 - short_by) + "震", "", "源"]
    stream = io.BytesIO("\r\n".join(lines).encode(encoding))
    assert [line for block in line_blocks(stream) for line in block] == lines


def test_endless_line_is_refused():
    with pytest.raises(TextError, match="line 2 is longer than 65,536"):
        list(line_blocks(io.BytesIO(b"a\n" + b"x" * 1_000_000)))


def test_gzip_bomb_is_refused():
    bomb = gzip.compress((b"x" * 9999 + b"\n") * 100) * 1000
    with pytest.raises(TextError, match="over 200 times its size"):
        sum(map(len, line_blocks(io.BytesIO(bomb))))


@pytest.mark.parametrize(
    ("content", "header"),
    [
        ("139.5\t35.25\n140\t36\n", ()),
        ("139,5 35,25\n140,0 36,0\n", ()),
        ("Lon, Lat\n139.5, 35.25\n\n140, 36\n,\n", ("lon", "lat")),
        ('sep=;\nNodes of 2024;\n"LON";"LAT"\n139,5;35,25\n140;36', ("lon", "lat")),
        ("Nodes of the test region\n# lon lat\n139.5  35.25\n# more\n140 ３６\n", ("lon", "lat")),
    ],
)
def test_table_as_people_save_it(content, header):
    table = read_table(content.encode(), "t")
    assert table.header == header
    assert [(table.number(row, 0), table.number(row, 1)) for row in table.rows] == [
        (139.5, 35.25),
        (140, 36),
    ]
    assert table.column("latitude", "Lat") == (1 if header else None)


@pytest.mark.parametrize("cell", ["3x", "nan", "1e999", "1_0"])
def test_typo_in_the_first_row_is_an_error_and_not_a_header(cell):
    table = read_table(f"139,{cell}\n140,36\n141,37\n".encode(), "t")
    with pytest.raises(TextError, match=f"t line 1: '{cell}' is not a number"):
        table.number(table.rows[0], 1)


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A"])
def test_a_spreadsheet_error_is_an_error_and_not_a_comment(cell):
    table = read_table(f"139,35\n{cell},36\n141,37\n".encode(), "t")
    with pytest.raises(TextError, match=f"t line 2: '{cell}' is not a number"):
        table.number(table.rows[1], 0)


@pytest.mark.parametrize("header", ["", "Title,,\nname,lat,lon\n"])
@pytest.mark.parametrize("row", ["Aa,NA,NA", "Aa,#REF!,#REF!", "Aa,35°N,139°E", "S01,,", "Aa,-,-"])
def test_a_first_row_without_numbers_is_data_and_not_a_title(header, row):
    table = read_table(f"{header}{row}\nS02,35,139\nS03,36,140\n".encode(), "t")
    assert [each.cells[0] for each in table.rows] == [row.split(",")[0], "S02", "S03"]
    assert table.header == (("name", "lat", "lon") if header else ())


@pytest.mark.parametrize("above", ["2024 survey,,", "名称,緯度,経度\nname,lat,lon\n-,deg,deg"])
def test_titles_a_second_header_and_units_are_not_data(above):
    assert len(read_table(f"{above}\nAa,35,139\nBb,36,140\n".encode(), "t").rows) == 2


def test_a_table_of_endless_empty_lines_is_refused():
    with pytest.raises(TextError, match="may have 1,048,576 lines"):
        read_table(b"\n" * 2**20 + b"1,2", "t")


def test_a_title_with_a_number_among_its_words_is_not_data():
    assert len(read_table(b"Weights of 2024 for Kanto\n139 35 2\n140 36 1\n", "t").rows) == 2
