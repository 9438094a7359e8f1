"""An Atom feed's bytes to the URLs of the telegrams that it lists."""

import io
import re
from dataclasses import dataclass

from lxml import etree
from yarl import URL

from jmafeed.errors import JmafeedError
from jmafeed.network.urls import resolve

# JMA's longest weather feed is 4.5 MB, with about 150,000 tags and attributes.
MAX_FEED_BYTES = 16 * 2**20
MAX_MARKUP = 500_000  # each takes a hundred times its size once it is parsed
MAX_URL_LENGTH = 2000

ATOM = "{http://www.w3.org/2005/Atom}"
_PLAIN_HTTP = re.compile(r"^http://([^/?#]*?)(?::80)?(?=[/?#]|$)", re.IGNORECASE)


class FeedError(JmafeedError):
    """The bytes are not a whole Atom feed."""


@dataclass(frozen=True, slots=True)
class FeedEntries:
    urls: list[str]  # oldest first, each once
    refused: list[str]  # links that are missing, malformed or on another origin


def read_feed(raw: bytes, feed_url: str) -> FeedEntries:
    base = URL(feed_url)
    links = [(href, _resolve(href, base)) for href in reversed(_hrefs(raw))]
    return FeedEntries(
        urls=list(dict.fromkeys(url for _, url in links if url)),
        refused=[href for href, url in links if not url],
    )


def _hrefs(raw: bytes) -> list[str]:
    if raw.count(b"<") + raw.count(b"=") + raw.count(b"&") > MAX_MARKUP:
        raise FeedError(f"not an Atom feed of JMA's: over {MAX_MARKUP:,} tags and attributes")
    hrefs = []
    entries = etree.iterparse(
        io.BytesIO(raw.lstrip()), tag=f"{ATOM}entry", resolve_entities=False, no_network=True
    )
    try:
        for _, entry in entries:
            links = entry.iterchildren(f"{ATOM}link")
            targets = [link for link in links if link.get("rel", "alternate") == "alternate"]
            targets.sort(key=lambda link: "xml" not in link.get("type", "xml"))
            hrefs.append(targets[0].get("href", "").strip() if targets else "")
            entry.clear()
    except etree.XMLSyntaxError as error:
        raise FeedError(f"not a whole Atom feed: {error.msg!r}") from None
    if entries.root is None or entries.root.tag != f"{ATOM}feed":
        raise FeedError("not an Atom feed")
    return hrefs


def _resolve(href: str, base: URL) -> str | None:
    if not 0 < len(href) <= MAX_URL_LENGTH:
        return None
    url = resolve(href, base)
    if url is None and base.scheme == "https":  # JMA's feed has had http:// links to its own host
        url = resolve(_PLAIN_HTTP.sub(r"https://\1", href), base)
    return None if url is None else str(url)
