import pytest

from jmafeed.settings import BadSettings, load_settings

TOML = '# 設定\ndata_dir = "/var/lib/地震"\n[atom]\ninterval = 90\nenabled = false\n'


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (path := tmp_path / "jmafeed.toml").write_bytes(text.encode(encoding))
        return path

    return write


def test_the_environment_outranks_the_file_key_by_key(file, monkeypatch):
    monkeypatch.setenv("JMAFEED_ATOM__INTERVAL", "120")
    settings = load_settings(file(TOML))
    assert (settings.atom.interval, settings.atom.enabled) == (120, False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_file_saved_on_windows_reads_the_same(file, encoding):
    assert load_settings(file(TOML.replace("\n", "\r\n"), encoding)) == load_settings(file(TOML))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("databse_url = 'x'", "did you mean 'database_url'"),
        ("[atom]\nintervall = 60", "did you mean 'atom.interval'"),
        ("listen = 'x'", "did you mean 'http.listen'"),
        ("[http]\nlisten = '9747'", "http.listen: must be host:port"),
        ("[atom\n", "not valid TOML.*line 1"),
        ("data_dir = /srv", "line 1.*text goes in quotes"),
        ("\r\ndata_dir =\u00a0'/srv'", "line 2.*no-break space"),
        ("data_dir = \u201c/srv\u201d", "left double quotation mark"),
        ("data_dir = '~nobody-by-this-name/x'", "set data_dir to a full path"),
        ("[webhooks.pager]\nsecrt = 'x'", "did you mean 'webhooks.pager.secret'"),
        ("http = '127.0.0.1:80'", "http: must be a table"),
        ("[experiment]\nregions = ['kantou']", r"\A[^\n]*'kanto3d'\Z"),
    ],
)
def test_a_mistake_is_named(file, text, message):
    with pytest.raises(BadSettings, match=message):
        load_settings(file(text))


@pytest.mark.parametrize(
    "url", ["mysql://me:hunter2@host/db", "postgresql://me:[hunter2]@h\u2100/db"]
)
def test_a_bad_url_is_refused_without_quoting_its_password(file, url):
    with pytest.raises(BadSettings, match="database_url") as caught:
        load_settings(file(f"database_url = '{url}'"))
    assert "hunter2" not in str(caught.value)


def test_a_missing_file_is_an_error(tmp_path):
    with pytest.raises(BadSettings, match="cannot read the settings"):
        load_settings(tmp_path / "absent.toml")


def test_a_misspelt_variable_is_pointed_out(monkeypatch, caplog):
    monkeypatch.setenv("JMAFEED_DATABSE_URL", "postgresql://host/db")
    assert load_settings().database_url is None
    assert "did you mean 'database_url'" in caplog.text


def test_a_list_in_a_variable_that_is_not_json_gets_an_example(monkeypatch):
    monkeypatch.setenv("JMAFEED_DMDATA__ENDPOINTS", "ws://127.0.0.1/a,ws://127.0.0.1/b")
    with pytest.raises(BadSettings, match=r'JMAFEED_DMDATA variables.*JSON: \["one"'):
        load_settings()
