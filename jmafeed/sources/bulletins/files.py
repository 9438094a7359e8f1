"""JMA's bulletin files: what they are called, and how to tell that one arrived whole."""

import io
import zipfile
from datetime import date, datetime, timedelta
from email.utils import format_datetime
from http import HTTPStatus
from urllib.parse import urljoin

from jmafeed.errors import JmafeedError
from jmafeed.network.client import Client
from jmafeed.network.urls import is_loopback

MAX_FILE_BYTES = 64 * 2**20  # a year of the final bulletin is 25 MB before it is zipped
PAUSE_S = 1.0
# Until 1982, each file of the final bulletin holds the years up to the next one.
BUNDLES = (1919, 1951, 1961, 1967)
FIRST_SINGLE_YEAR = 1983

# The folder that holds shindo/ for the intensity files, and mech/ and cmt/ for the mechanisms.
JMA_BULLETIN_DATA = "https://www.data.jma.go.jp/eqev/data/bulletin/data/"
STATION_HISTORY_NAME = "code_p.zip"
# Each folder of mechanisms, and how the names of its monthly files start.
MECHANISM_FOLDERS = {"cmt": "cmt", "mech": "mc"}


def days(first: date, end: date) -> list[date]:
    """From `first` up to, but without, `end`."""
    return [first + timedelta(days=offset) for offset in range((end - first).days)]


def daily_list_name(day: date) -> str:
    return f"{day:%Y%m%d}.html"


def final_bulletin_names(year: int) -> list[str]:
    if year == 1997:  # split at October, when the unified catalog began
        return ["h199701.zip", "h199710.zip"]
    if year < FIRST_SINGLE_YEAR:
        year = max(first for first in BUNDLES if first <= year)
    return [f"h{year}.zip"]


def intensity_file_name(year: int) -> str:
    return f"i{year}.zip"


def mechanism_file_name(folder: str, month: date) -> str:
    return f"{MECHANISM_FOLDERS[folder]}{month:%Y%m}.zip"


def pause_s(folder_url: str) -> float:
    """How long to leave the server alone between two files."""
    return 0 if is_loopback(folder_url) else PAUSE_S


async def download(
    client: Client, folder_url: str, name: str, since: datetime | None = None
) -> bytes | None:
    """A whole file, or None if it is not published or has not changed `since`.

    `folder_url` may be the folder's index page.
    """
    if not folder_url.endswith(("/", ".html")):
        folder_url += "/"
    url = urljoin(folder_url, name)
    headers = {"If-Modified-Since": format_datetime(since, usegmt=True)} if since else None
    reply = await client.request(
        "GET", url, max_bytes=MAX_FILE_BYTES, missing_ok=True, headers=headers
    )
    if reply.status in (HTTPStatus.NOT_FOUND, HTTPStatus.NOT_MODIFIED):
        return None
    if not _is_whole(name, reply.body):
        raise JmafeedError(f"{name} arrived cut off, or an error page came in its place")
    return reply.body


def _is_whole(name: str, content: bytes) -> bool:
    if name.endswith(".zip"):
        return zipfile.is_zipfile(io.BytesIO(content))
    # Half a list would read well, and pass for a quiet day.
    page = content.lower()
    return b"</pre" in page if b"<" in page else bool(page.strip())
