import subprocess
import sys

import pytest
from pydantic import ValidationError

from jmafeed.errors import JmafeedError
from jmafeed.sources.settings import AtomSettings, DailyListSettings, DmdataSettings


def test_pointing_one_url_elsewhere_leaves_no_default_host_in_use():
    assert AtomSettings().long_url.endswith("/eqvol_l.xml")
    assert AtomSettings(url="http://127.0.0.1:1/feed", interval=0.1).long_url is None
    assert len(DmdataSettings(api_url="https://api.dmdata.jp/v2/").endpoints) == 2
    moved = DmdataSettings(api_url="https://relay.invalid/v2")
    assert (moved.data_url, moved.endpoints) == (None, ())


@pytest.mark.parametrize(
    ("model", "given", "cause"),
    [
        (AtomSettings, {"interval": 1}, "at least 10 seconds"),
        (AtomSettings, {"interval": "nan"}, "interval"),
        (
            AtomSettings,
            {"url": "http://[::1]/", "long_url": "http://a.invalid", "interval": 1},
            "10",
        ),
        (AtomSettings, {"url": "feed.invalid/eqvol.xml"}, "starts with https://"),
        (AtomSettings, {"url": "https://me:secret@feed.invalid/"}, "password"),
        (DailyListSettings, {"interval_s": 5}, "at least 600 seconds"),
        (DmdataSettings, {"api_url": "http://relay.invalid/v2"}, "must use https://"),
        (DmdataSettings, {"endpoints": ["ws://relay.invalid/"]}, "must use wss://"),
        (DmdataSettings, {"endpoints": ["wss://relay.invalid/?ticket=secret"]}, "before the '"),
        (DmdataSettings, {"apikey": "secret"}, "apikey"),
    ],
)
def test_a_bad_setting_is_refused_without_showing_a_secret(model, given, cause):
    with pytest.raises(ValidationError, match=cause) as refusal:
        model(**given)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_the_key_comes_from_the_setting_then_a_file_then_a_credential(
    tmp_path, monkeypatch, encoding
):
    monkeypatch.setenv("CREDENTIALS_DIRECTORY", str(tmp_path))
    assert DmdataSettings(api_key="").key() is None
    (tmp_path / "dmdata_api_key").write_text("\n")
    assert DmdataSettings().key() is None
    (tmp_path / "dmdata_api_key").write_text("credential\n")
    (file := tmp_path / "key").write_text("file\r\n", encoding=encoding)
    choices = [{"api_key": "setting", "api_key_file": file}, {"api_key_file": file}, {}]
    keys = [DmdataSettings(**given).key().get_secret_value() for given in choices]
    assert keys == ["setting", "file", "credential"]


@pytest.mark.parametrize("content", [None, "", "key = secret"])
def test_a_bad_key_file_is_named(tmp_path, content):
    if content is not None:
        (tmp_path / "key").write_text(content)
    with pytest.raises(JmafeedError, match=str(tmp_path)):
        DmdataSettings(api_key_file=tmp_path / "key").key()


def test_reading_settings_does_not_import_aiohttp():
    program = "import sys, jmafeed.sources.settings; sys.exit('aiohttp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
