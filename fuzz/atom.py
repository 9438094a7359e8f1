"""Any bytes give links on the feed's own origin, or a printable cause.

python -m fuzz.atom CORPUS_FOLDER -max_total_time=300
"""

import sys
from contextlib import suppress
from xml.sax.saxutils import quoteattr

import atheris

with atheris.instrument_imports(include=["jmafeed", "yarl"]):
    from yarl import URL

    from jmafeed.sources.atom.feed import FeedError, read_feed

FEED = "https://feed.invalid/feed/eqvol.xml"
ONE_LINK = '<feed xmlns="http://www.w3.org/2005/Atom"><entry><link href={}/></entry></feed>'


def read(raw):
    try:
        listing = read_feed(raw, FEED)
    except FeedError as error:
        assert str(error).isprintable()
    else:
        assert all(URL(url).origin() == URL(FEED).origin() for url in listing.urls)


def read_as_feed_and_as_link(raw):
    """Most random edits only break the XML, and would never reach the link."""
    read(raw)
    with suppress(UnicodeDecodeError):
        raw = ONE_LINK.format(quoteattr(raw.decode())).encode()
    read(raw)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read_as_feed_and_as_link)
    atheris.Fuzz()
