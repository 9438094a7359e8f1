import re

import pytest

from jmafeed.errors import JmafeedError
from jmafeed.forecast.renewal.sources import read_sources
from tests.support.forecasts import START
from tests.support.renewal import SOURCE, sources_file

BPT = {"distribution": None}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"max_depth_km": None}, "max_depth_km is required"),
        ({"max_depth_km": None, "max_depth": 40}, "did you mean 'max_depth_km'"),
        ({"min_depth_km": 50}, "more than min_depth_km"),
        ({"min_magnitude": 8.5}, "less than min_magnitude"),
        ({"min_magnitude": 7.85}, "in tenths"),
        ({"mean_years": 0}, "mean_years '0'"),
        ({"mean_years": "10"}, "without quotes"),
        ({"mean_years": None}, "state the mean interval"),
        ({"distribution": "Poisson", "aperiodicity": 0.2}, "a Poisson source has no aperiodicity"),
        ({"outline": [[139, 35], [140, 35]]}, "2 different corners"),
        ({"outline": [[139, 35], [140, 35], [140]]}, "corner 3"),
        ({"outline": "absent.geojson"}, "absent.geojson"),
        ({"dates": [1923]}, "dates '1923'"),
        ({"dates": "1923-09-01"}, "list in [brackets]"),
        ({"dates": ["1923-09-01"] * 2}, "1923-09-01 is given twice"),
        (BPT | {"dates": ["1703-12-31", "1923-09-01"]}, "state the aperiodicity"),
        (BPT | {"aperiodicity": 0.2, "dates": ["2030-01-01"]}, "up to 2024-02-01 there are 0"),
        (BPT | {"dates": ["2001-01-01", "2002-01-01", "2003-01-01"]}, "the aperiodicity 0,"),
    ],
)
def test_a_faulty_source_is_named_with_its_file_and_cause(tmp_path, change, cause):
    with pytest.raises(JmafeedError, match=f"sources.toml.*'synthetic'.*{re.escape(cause)}"):
        read_sources(sources_file(tmp_path, change), START)


@pytest.mark.parametrize(
    ("content", "cause"),
    [("", "one [[source]] table"), ("[[sources]]", "not 'sources'"), ("a,b", "not valid TOML")],
)
def test_a_file_of_something_else_is_refused(tmp_path, content, cause):
    (path := tmp_path / "other.toml").write_text(content)
    with pytest.raises(JmafeedError, match=re.escape(cause)):
        read_sources(path, START)


def test_a_source_that_is_listed_twice_is_refused(tmp_path):
    with pytest.raises(JmafeedError, match="2 sources are named 'synthetic'"):
        read_sources(sources_file(tmp_path, {}, {}), START)


def test_an_outline_may_be_a_file_or_have_latitude_first_in_any_encoding(tmp_path):
    (tmp_path / "outline.csv").write_text("\n".join(f"{x},{y}" for x, y in SOURCE["outline"]))
    swapped = {"name": "swapped", "outline": [corner[::-1] for corner in SOURCE["outline"]]}
    path = sources_file(tmp_path, {"outline": "outline.csv"}, swapped)
    path.write_text(path.read_text(), encoding="utf-16", newline="\r\n")
    for source in read_sources(path, START):
        assert list(map(list, source.outline)) == SOURCE["outline"]
