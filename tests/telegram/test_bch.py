import pytest

from jmafeed import synthetic
from jmafeed.sources.delivery import is_complete_telegram
from jmafeed.telegram.bch import starts_with_bch
from jmafeed.telegram.parser import examine
from tests.support.jmbsc import message

RAW = synthetic.telegram("VXSE53", "20300101090000")
AS_TEXT = message(b"\nVXSE53 RJTD 010710 CCA\n\x02\n" + RAW + b"\n\x03", "plain", heading=b"")
FILES = {form: message(RAW, form) for form in ("plain", "gzip", "zip")} | {"text": AS_TEXT}


@pytest.mark.parametrize("form", FILES)
def test_a_file_that_begins_with_a_bch_is_the_same_telegram(form):
    assert examine(FILES[form]) == examine(RAW)
    assert is_complete_telegram(FILES[form])


@pytest.mark.parametrize("form", FILES)
@pytest.mark.parametrize("end", [10, 25, -30])
def test_one_that_is_cut_off_is_incomplete_and_rejected(form, end):
    assert not is_complete_telegram(FILES[form][:end])
    assert examine(FILES[form][:end]).problem


def test_a_body_that_unpacks_to_too_much_is_rejected():
    assert "decompresses to over" in examine(message(bytes(9 * 2**20), "zip")).problem


@pytest.mark.parametrize("encoding", ["ascii", "utf-16-le"])
def test_text_is_not_taken_for_a_bch(encoding):
    assert not starts_with_bch("E\tN\ttime\tmagnitude\tdepth\n".encode(encoding))


async def test_import_and_parse_read_such_files(jmafeed, tmp_path):
    (folder := tmp_path / "files").mkdir()
    for form, content in FILES.items():
        (folder / form).write_bytes(content)
    imported, parsed = await jmafeed("import", folder), await jmafeed("parse", folder / "zip")
    assert imported.code == 0 and "1 new, 3 repeated" in imported.out
    assert '"jma_event_id":"20300101090000"' in parsed.out
