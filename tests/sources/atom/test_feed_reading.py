import re

import pytest

from jmafeed.sources.atom.feed import FeedError, read_feed
from tests.support import needs
from tests.support.feed import atom

FEED = "https://feed.invalid/feed/eqvol.xml"
LINKS = ["https://feed.invalid/data/1.xml", "https://feed.invalid/data/2.xml"]


@pytest.mark.parametrize("name", ["eqvol-2024-01-01", "eqvol-quiet", "eqvol-2020", "extra_l"])
def test_a_real_feed_gives_every_entrys_link_oldest_first(name):
    raw = needs.shared(f"feeds/{name}.xml").read_bytes()
    own_url = re.search(r'rel="self" href="(.*?)"', raw.decode())[1]
    links = re.findall(r'type="application/xml" href="(.*?)"', raw.decode())
    assert len(links) == raw.count(b"<entry>") > 20
    listing = read_feed(raw, own_url)
    assert (listing.urls, listing.refused) == (links[::-1], [])


@pytest.mark.parametrize(
    "raw",
    [
        b"\xef\xbb\xbf" + atom(LINKS),
        b"\r\n" + atom(LINKS),
        atom(LINKS).decode().replace("utf-8", "utf-16").encode("utf-16"),
        re.sub(rb"<(/?)(?=\w)", rb"<\1a:", atom(LINKS)).replace(b"xmlns", b"xmlns:a"),
        atom(["http://feed.invalid/data/1.xml", "HTTP://feed.invalid:80/data/2.xml"]),
        atom(["../data/1.xml", "/data/2.xml#part", LINKS[0]]),
        atom(LINKS).replace(b"<id>", b'<link rel="via" href="/x"/><link type="text/html"/><id>'),
    ],
)
def test_the_form_of_a_feed_does_not_matter(raw):
    assert read_feed(raw, FEED).urls == LINKS


@pytest.mark.parametrize(
    "link",
    [
        "https://other.invalid/1.xml",
        "//other.invalid/1.xml",
        "http://other.invalid/1.xml",
        "http://feed.invalid:8080/1.xml",
        "http://feed.invalid@other.invalid/1.xml",
        "https://feed.invalid:8443/1.xml",
        "https://feed.invalid@other.invalid/1.xml",
        "https://user@feed.invalid/1.xml",
        "https://feed.invalid:port/1.xml",
        "file:///1.xml",
        "https://[",
        "//[]@",
        "",
    ],
)
def test_a_link_off_the_origin_is_refused_and_loses_no_other(link):
    listing = read_feed(atom([link, *LINKS]), FEED)
    assert (listing.urls, listing.refused) == (LINKS, [link])


@pytest.mark.parametrize("raw", [b"", b"<html/>", b"<feed/>", atom(LINKS)[:-3], b"\xff" * 9])
def test_anything_else_is_rejected(raw):
    with pytest.raises(FeedError, match="Atom feed"):
        read_feed(raw, FEED)


def test_a_feed_of_countless_tags_is_refused_before_it_is_parsed():
    with pytest.raises(FeedError, match="over 500,000 tags"):
        read_feed(atom(LINKS).replace(b"<title>", b"<a/>" * 500_000 + b"<title>"), FEED)


def test_an_entity_does_not_read_a_file(tmp_path):
    (extra := tmp_path / "extra.xml").write_text(
        '<entry xmlns="http://www.w3.org/2005/Atom"><link href="/leak"/></entry>'
    )
    doctype = f'<!DOCTYPE feed [<!ENTITY extra SYSTEM "{extra.as_uri()}">]>'
    raw = atom(LINKS).replace(b"<feed", f"{doctype}<feed".encode()).replace(b"</f", b"&extra;</f")
    assert read_feed(raw, FEED).urls == LINKS
