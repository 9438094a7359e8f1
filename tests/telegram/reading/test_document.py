import gzip
import hashlib
import random
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from jmafeed.telegram import terms
from jmafeed.telegram.errors import TelegramRejected
from jmafeed.telegram.parser import examine, parse
from jmafeed.telegram.reading.document import MAX_BYTES, MAX_DEPTH, MAX_MARKUP
from tests.support.telegram_edits import edited

COMMENTS = """<Comments><VarComment codeType="固定付加文" unit="x"><Text>一行目～。
二行目　①。</Text><Code>0256 0262</Code></VarComment></Comments></Body>"""
CLEAN = edited("VXSE53", {"</Body>": COMMENTS}, stations=[("0120200", "函館市＊", "4")])
TEXT = CLEAN.decode()


def with_other_prefixes(text):
    head, body = text.replace("jmx_eb", "eb").split("<Body")
    body = re.sub(r"<(/?)(?!/|eb:|Report)(\w+[ >])", r"<\1s:\2", "<Body" + body)
    return head + body.replace("xmlns=", "xmlns:s=")


VARIANTS = {
    "BOM": TEXT.encode("utf-8-sig"),
    "BOM and a blank line": ("\r\n" + TEXT).encode("utf-8-sig"),
    "CRLF": CLEAN.replace(b"\n", b"\r\n"),
    "leading blank line": b"\n" + CLEAN,
    "trailing padding": CLEAN + b"\0\0\x1a",
    "no declaration": CLEAN.split(b"\n", 1)[1],
    "indented": CLEAN.replace(b"\n", b"\n\t  ").replace(b"><", b">\n  <"),
    "padded values": re.sub(rb">([^<\n]+)</", rb">\n \1 \n</", CLEAN),
    "one line": CLEAN.replace(b"\n", b" "),
    "other prefixes": with_other_prefixes(TEXT).encode(),
    "attribute order": re.sub(rb'(codeType="[^"]*") (unit="x")', rb"\2 \1", CLEAN),
    "comments and CDATA": CLEAN.replace(b">4.0<", b"><![CDATA[4]]><!-- c -->.0<?pi?><"),
    "character references": TEXT.encode("ascii", "xmlcharrefreplace"),
    "gzip": gzip.compress(CLEAN),
    "gzipped UTF-16": gzip.compress(TEXT.encode("utf-16")),
    "UTF-16": TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
    "UTF-16 declared as UTF-8": ("\n" + TEXT).encode("utf-16"),
    "UTF-16LE with no BOM": TEXT.encode("utf-16-le"),
    "UTF-16BE with no BOM": TEXT.encode("utf-16-be"),
    "UTF-32": TEXT.encode("utf-32"),
    "Shift_JIS": TEXT.replace("UTF-8", "Shift_JIS").encode("cp932"),
    "Shift_JIS declared as UTF-8": TEXT.encode("cp932"),
    "UTF-8 declared as Shift_JIS": CLEAN.replace(b"UTF-8", b"Shift_JIS"),
    "EUC-JP": TEXT.replace("UTF-8", "EUC-JP").encode("euc_jp", "xmlcharrefreplace"),
    "ISO-2022-JP": TEXT.encode("iso2022_jp", "xmlcharrefreplace"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_telegram_saved_another_way_is_the_same_telegram(name):
    assert VARIANTS[name] != CLEAN
    examined = examine(VARIANTS[name])
    assert examined == examine(CLEAN)
    (comment,) = examined.report.comments
    assert (comment.text, comment.codes) == ("一行目～。 二行目　①。", ("0256", "0262"))


def test_any_change_of_content_changes_the_digest_modelled_or_not():
    endings = ["", "<a/>", "<a>1</a>", "<a>1 1</a>", "<a>11</a>", "<a/>1", '<a b="1"/>', "<a/><b/>"]
    endings += ["<a><b/></a>", '<a xmlns="urn:x"/>', '<a b="1"/><a/>', '<a/><a b="1"/>']
    digests = {examine(edited("VXSE53", {"</Body>": each + "</Body>"})).digest for each in endings}
    assert len(digests) == len(endings)


def test_the_canonical_form_never_changes_because_digests_are_stored():
    raw = b'<p:a xmlns:p="urn:x" z="2" y=" 1 "> one\n two <b/>tail</p:a>'
    form = [
        "{urn:x}a\0b",
        "1\0" + "0",
        "one two\0",
        "\0".join(["0 y", "1", "0 z", "2", "1 /", "tail"]),
    ]
    assert examine(raw).digest == hashlib.sha256("\1".join(form).encode()).digest()


def nested(depth):
    return edited("VXSE53", {"</Body>": "</Body>" + "<a>" * (depth - 1) + "</a>" * (depth - 1)})


REJECTED = {
    "empty": (b"", "empty"),
    "blank": (b"\xef\xbb\xbf \r\n", "empty"),
    "cut off": (CLEAN[:900], "cut off"),
    "cut off in a character": (CLEAN[: CLEAN.index("震".encode()) + 1], "cut off"),
    "cut-off gzip": (gzip.compress(CLEAN)[:-4], "cut off"),
    "cut-off UTF-16": (TEXT.encode("utf-16")[:901], "cut off"),
    "damaged gzip": (b"\x1f\x8b" + CLEAN, "damaged gzip"),
    "two gzips": (gzip.compress(CLEAN) * 2, "a file of its own"),
    "two telegrams": (CLEAN * 2, "not well-formed"),
    "a bad byte": (CLEAN.replace("震".encode(), b"\xff", 1), "bad byte at offset"),
    "HTML": (b"<!DOCTYPE html>\n<html><br></html>", "HTML page"),
    "JSON": (b'{"error": 404}', "not XML"),
    "binary": (b"\0\1\2\3\xff", "not XML"),
    "too large": (CLEAN.ljust(MAX_BYTES + 1), "over the limit of 8,388,608 bytes"),
    "gzip bomb": (gzip.compress(CLEAN.ljust(MAX_BYTES + 1), 1), "decompresses to over"),
    "too many tags": (b"<a>" + b"<b/>" * MAX_MARKUP + b"</a>", "300,000 tags"),
    "too deep": (nested(MAX_DEPTH + 2), "too deep"),
    "long namespace": (b'<a xmlns:p="urn:%s"/>' % (b"x" * 200), "namespace"),
}


@pytest.mark.parametrize("name", REJECTED)
def test_what_is_not_xml_is_rejected_with_its_cause_and_known_by_its_bytes(name):
    raw, cause = REJECTED[name]
    with pytest.raises(TelegramRejected, match=cause) as rejection:
        parse(raw)
    assert examine(raw) == (hashlib.sha256(raw).digest(), None, str(rejection.value))


@pytest.mark.parametrize("root", ['<feed xmlns="http://www.w3.org/2005/Atom"/>', "<Report/>"])
def test_other_xml_is_rejected_by_its_root(root):
    assert examine(root.encode()).problem.startswith("not a JMA telegram: its root element is")


def test_a_telegram_at_the_limits_is_read():
    for raw in CLEAN.ljust(MAX_BYTES), gzip.compress(CLEAN.ljust(MAX_BYTES), 1), nested(MAX_DEPTH):
        assert parse(raw).hypocentre.magnitude == 4.0


def test_a_telegram_with_too_many_attributes_to_digest_is_known_by_its_bytes():
    attributes = "".join(f' a{n}=""' for n in range(51))
    raw = edited("VXSE53", {"<Earthquake": "<Earthquake" + attributes})
    assert examine(raw) == (hashlib.sha256(raw).digest(), parse(raw), None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp932"])
@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY e "text">]', '[<!ENTITY e SYSTEM "{uri}">]', 'SYSTEM "{uri}"']
)
def test_no_entity_is_expanded_and_no_dtd_is_read(tmp_path, doctype, encoding):
    outside = tmp_path / "outside"
    outside.write_text('<!ENTITY e "text">')
    prolog = f"<!-- c --><!DOCTYPE Report {doctype.format(uri=outside.as_uri())}><Report "
    text = TEXT.replace("<Report ", prolog).replace(terms.MODELLED_TITLES["VXSE53"], "&e;")
    with pytest.raises(TelegramRejected, match="DOCTYPE"):
        parse(text.encode(encoding))


def test_damage_anywhere_gives_a_report_or_a_printable_cause():
    dice = random.Random(1)
    outcomes = set()
    for _ in range(1500):
        start = dice.randrange(len(CLEAN))
        patch = dice.choice([b"", b"9", b"-", b"e99", b"\0", b"<", dice.randbytes(2)])
        _, report, problem = examine(CLEAN[:start] + patch + CLEAN[start + dice.randrange(4) :])
        assert problem.isprintable() if report is None else report.model_dump_json()
        outcomes.add(report is None)
    assert outcomes == {True, False}


def test_threads_do_not_disturb_each_other():
    inputs = [*VARIANTS.values(), CLEAN[:900], CLEAN * 2] * 8
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(examine, inputs)) == list(map(examine, inputs))
