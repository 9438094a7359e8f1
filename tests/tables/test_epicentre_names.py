import gzip

import pytest

from jmafeed.tables.documents import MAX_TABLE_BYTES, TableError
from jmafeed.tables.epicentre_names import read_epicentre_names
from tests.support.needs import shared
from tests.support.reference_tables import REGION, REGION_EN, names_json, stations_json


def test_names_are_read_in_any_encoding_and_without_stray_blanks():
    raw = names_json(f" {REGION_EN}\n").decode().encode("utf-16")
    assert read_epicentre_names(raw, "synthetic") == [("901", REGION, REGION_EN)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: names_json()[:-3], "not valid JSON"),
        (lambda: b"<!DOCTYPE html><p>Moved", "a web page"),
        (stations_json, "holds no epicentre name"),
        (lambda: names_json(None), "holds no epicentre name"),
        (lambda: names_json("x" * 201), "'901' is longer"),
        (lambda: b" " * (MAX_TABLE_BYTES + 1), "larger than the 16 MB"),
        (lambda: gzip.compress(b" " * (MAX_TABLE_BYTES + 1), 1), "longer than 16,777,216"),
    ],
)
def test_bad_dictionary_is_refused_with_its_cause(make, cause):
    with pytest.raises(TableError, match=cause):
        read_epicentre_names(make(), "synthetic")


def test_published_dictionary_is_read_whole():
    names = read_epicentre_names(shared("tables/epicentre-names.json").read_bytes(), "epi.json")
    assert len(names) == 343 and ("390", "石川県能登地方", "Noto, Ishikawa Prefecture") in names
