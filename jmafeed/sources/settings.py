"""Where each source looks, and how often."""

import os
import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    IPvAnyNetwork,
    SecretStr,
    model_validator,
)

from jmafeed.errors import JmafeedError
from jmafeed.files.signatures import bom_encoding
from jmafeed.network.addresses import split_address
from jmafeed.network.urls import check_url, is_loopback

JMA_FEED = "https://www.data.jma.go.jp/developer/xml/feed/eqvol.xml"
JMA_LONG_FEED = "https://www.data.jma.go.jp/developer/xml/feed/eqvol_l.xml"
JMA_DAILY_LISTS = "https://www.data.jma.go.jp/eqev/data/daily_map/"
JMA_FINAL_BULLETINS = "https://www.data.jma.go.jp/eqev/data/bulletin/data/hypo/"
JMA_STATIONS = "https://www.jma.go.jp/jma/kishou/know/jishin/intens-st/stations.json"
JMA_EPICENTRE_NAMES = "https://www.data.jma.go.jp/multi/data/dictionary/epi.json"
DMDATA_API = "https://api.dmdata.jp/v2"
DMDATA_DATA = "https://data.api.dmdata.jp/v1"
DMDATA_ENDPOINTS = (
    "wss://ws-tokyo.api.dmdata.jp/v2/websocket",
    "wss://ws-osaka.api.dmdata.jp/v2/websocket",
)
KEY_CREDENTIAL = "dmdata_api_key"

# JMA rewrites the feed once a minute, and its cache holds it for as long again.
POLITE_FEED_INTERVAL_S = 10
POLITE_DAILY_LIST_INTERVAL_S = 600
POLITE_TABLES_INTERVAL_S = 3600


PublicUrl = Annotated[str, AfterValidator(lambda url: check_url(url))]
ApiUrl = Annotated[str, AfterValidator(lambda url: check_url(url, secret=True))]
SocketUrl = Annotated[str, AfterValidator(lambda url: check_url(url, ("wss", "ws"), secret=True))]


def _check_min_interval(key: str, interval_s: float, least_s: float, url: str | None) -> None:
    if url and interval_s < least_s and not is_loopback(url):
        raise ValueError(f"{key} must be at least {least_s} seconds, unless the URL is on loopback")


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", hide_input_in_errors=True, allow_inf_nan=False
    )


class AtomSettings(Section):
    """JMA's public feed."""

    enabled: bool = Field(True, description="Poll JMA's free feed.")
    url: PublicUrl = Field(JMA_FEED, description="The short feed.")
    long_url: PublicUrl | None = Field(
        JMA_LONG_FEED,
        description="The long feed, read to catch up. None by default once `url` is changed.",
    )
    interval: float = Field(
        30, gt=0, description="Seconds between polls: at least 10, except on loopback."
    )
    timeout_s: float = Field(
        10, gt=0, description="Seconds of silence after which a request is given up and retried."
    )
    daily_budget_mb: float = Field(
        500,
        gt=0,
        description="Megabytes a day after which downloads wait for midnight JST. JMA blocks an "
        "address at 10,000. The default does not apply on loopback.",
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_default_urls(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("url", JMA_FEED) != JMA_FEED:
            return {"long_url": None} | given
        return given

    @model_validator(mode="after")
    def _check_interval(self) -> Self:
        for url in (self.url, self.long_url):
            _check_min_interval("atom.interval", self.interval, POLITE_FEED_INTERVAL_S, url)
        return self

    @property
    def daily_budget_bytes(self) -> float:
        if is_loopback(self.url) and "daily_budget_mb" not in self.model_fields_set:
            return float("inf")
        return self.daily_budget_mb * 1e6


class DmdataSettings(Section):
    """A DMDATA.JP subscription. Off without a key."""

    api_key: SecretStr | None = Field(None, description="The API key.")
    api_key_file: Path | None = Field(
        None,
        description="A file that holds the API key. With neither this nor `api_key`, the systemd "
        "credential `dmdata_api_key` is used if there is one.",
    )
    api_url: ApiUrl = Field(DMDATA_API, description="The address of DMDATA's API.")
    data_url: ApiUrl | None = Field(
        DMDATA_DATA,
        description="Where missed telegrams and archives are downloaded. None by default once "
        "`api_url` is changed, which turns back-fill off.",
    )
    endpoints: tuple[SocketUrl, ...] = Field(
        DMDATA_ENDPOINTS,
        description="WebSocket URLs without the ticket, one socket for each. Empty by default "
        "once `api_url` is changed, which means one socket, on the API's own host.",
    )
    silence_s: float = Field(
        10,
        gt=0,
        description="Seconds of silence after which a socket is pinged. After as long again "
        "with no answer, it is replaced.",
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_default_urls(cls, given: Any) -> Any:
        if (
            isinstance(given, dict)
            and str(given.get("api_url", DMDATA_API)).rstrip("/") != DMDATA_API
        ):
            return {"data_url": None, "endpoints": ()} | given
        return given

    def key(self) -> SecretStr | None:
        """The key, from the first place that has one."""
        if self.api_key and self.api_key.get_secret_value().strip():
            return SecretStr(self.api_key.get_secret_value().strip())
        if self.api_key_file:
            return _read_key(self.api_key_file.expanduser())
        credentials = os.environ.get("CREDENTIALS_DIRECTORY")
        if credentials and (credential := Path(credentials, KEY_CREDENTIAL)).exists():
            # A unit gives an optional credential a blank default.
            return _read_key(credential) if credential.read_bytes().strip() else None
        return None


def _read_key(path: Path) -> SecretStr:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise JmafeedError(f"cannot read the DMDATA key from {path}: {error.strerror}") from None
    key = raw.decode(bom_encoding(raw) or "utf-8", "replace").strip()
    if len(key.split()) != 1 or not key.isascii() or not key.isprintable():
        raise JmafeedError(f"{path} must hold the DMDATA key and nothing else")
    return SecretStr(key)


def _check_line(address: str) -> str:
    host, port = split_address(address)
    if not port or not re.fullmatch(r"(?:[\w:%-]{1,63}(?:\.|$))+", host, re.ASCII):
        raise ValueError("must be host:port, with a name or an IP address, and a port above 0")
    return address


LineAddress = Annotated[str, AfterValidator(_check_line)]


class JmbscSettings(Section):
    """JMA's own subscription, by the JMA socket procedure. Off without an address."""

    listen: tuple[LineAddress, ...] = Field(
        (), description="Each host:port on which to wait for JMBSC's senders to connect."
    )
    connect: tuple[LineAddress, ...] = Field(
        (), description="Each host:port of a sender to connect to."
    )
    peers: tuple[IPvAnyNetwork, ...] = Field(
        (),
        description="The IP addresses or networks that may connect to `listen`. If empty, any "
        "may: the procedure has no login.",
    )
    silence_s: float | None = Field(
        None,
        gt=0,
        description="Seconds without a frame after which a connection is closed. Set it above "
        "the spacing of the sender's health checks. If unset, TCP keep-alive finds a dead one.",
    )

    @model_validator(mode="after")
    def _check_repeats(self) -> Self:
        addresses = [*self.listen, *self.connect]
        if repeated := [each for each in addresses if addresses.count(each) > 1]:
            raise ValueError(f"{repeated[0]} is named twice")
        return self


class DirectorySettings(Section):
    """A folder that another receiver writes telegrams to."""

    path: Path | None = Field(None, description="A folder to watch for telegrams, if any.")
    settle_s: float = Field(
        60,
        gt=0,
        description="Seconds that an incomplete file must stay unchanged to be taken as broken.",
    )


class DailyListSettings(Section):
    """JMA's daily list of hypocentres."""

    enabled: bool = Field(True, description="Import each day's list once it is out.")
    url: PublicUrl = Field(JMA_DAILY_LISTS, description="The folder that holds YYYYMMDD.html.")
    interval_s: float = Field(
        3600,
        gt=0,
        description="Seconds between looks for a list that is not out yet: at least 600, except "
        "on loopback.",
    )

    @model_validator(mode="after")
    def _check_interval(self) -> Self:
        least_s = POLITE_DAILY_LIST_INTERVAL_S
        _check_min_interval("daily_list.interval_s", self.interval_s, least_s, self.url)
        return self


class TablesSettings(Section):
    """JMA's station positions and English epicentre names."""

    enabled: bool = Field(
        True,
        description="Download station positions and English names while `atom` is on. "
        "JMA is asked for them only if `atom.url` "
        "is JMA's own.",
    )
    stations_url: PublicUrl = Field(JMA_STATIONS, description="The list of intensity stations.")
    epicentre_names_url: PublicUrl = Field(
        JMA_EPICENTRE_NAMES, description="The dictionary of epicentre names."
    )
    interval_s: float = Field(
        7 * 86400,
        gt=0,
        description="Seconds after which a table is downloaded again: at least 3,600, except on "
        "loopback.",
    )

    @model_validator(mode="after")
    def _check_interval(self) -> Self:
        for url in (self.stations_url, self.epicentre_names_url):
            _check_min_interval("tables.interval_s", self.interval_s, POLITE_TABLES_INTERVAL_S, url)
        return self


class SourceSettings(BaseModel):
    """The sections of the settings that say where bytes come from."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    atom: AtomSettings = Field(AtomSettings(), description="JMA's public feed.")
    dmdata: DmdataSettings = Field(DmdataSettings(), description="A DMDATA.JP subscription.")
    jmbsc: JmbscSettings = Field(JmbscSettings(), description="JMA's own subscription.")
    directory: DirectorySettings = Field(DirectorySettings(), description="A watched folder.")
    daily_list: DailyListSettings = Field(DailyListSettings(), description="JMA's daily list.")
    tables: TablesSettings = Field(TablesSettings(), description="JMA's reference tables.")
