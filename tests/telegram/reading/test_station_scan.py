"""The quick scan must agree with the walk wherever it gives an answer."""

import copy
import random

from jmafeed.telegram.reading import document
from jmafeed.telegram.reading.entries import walk
from jmafeed.telegram.reading.fields import BODY, Warnings
from jmafeed.telegram.reading.station_scan import scan
from tests.support.needs import shared
from tests.support.telegram_edits import edited


def observation_in(raw):
    return next(document.load(raw).iter(BODY + "Observation"), None)


def is_scanned_faithfully(observation):
    """False if the scan declines; fails if it disagrees."""
    scanned = scan(observation)
    if scanned is not None:
        warnings = Warnings()
        walked = walk(observation, warnings)
        assert scanned == {tag: entries._replace(fields=[]) for tag, entries in walked.items()}
        assert not warnings
    return scanned is not None


def test_every_real_report_of_stations_is_scanned():
    files = shared("telegrams/real").glob("*_VXSE[45][37]_*")
    found = [each for file in files if (each := observation_in(file.read_bytes())) is not None]
    assert len(found) > 70
    assert all(map(is_scanned_faithfully, found))


def test_the_scan_declines_or_agrees_however_the_tree_is_rearranged():
    twice = {
        f"(<{tag}><Name>Synthetic {tag}.*</{tag}>)": r"\1\1" for tag in ("City", "Area", "Pref")
    }
    raw = edited("VXSE53", twice, stations=[("1", "A", "3"), ("2", "B", "4", 3.9)])
    original = observation_in(raw.replace(b"Synthetic ", b""))
    for number, code in enumerate(original.iter(BODY + "Code")):
        code.text = str(number)
    dice = random.Random(1)
    outcomes = []
    for _ in range(1000):
        observation = copy.deepcopy(original)
        target, other = dice.sample(list(observation.iter())[1:], 2)
        match dice.randrange(5):
            case 0:
                target.getparent().remove(target)
            case 1:
                other.addnext(copy.deepcopy(target))
            case 2:
                other.append(copy.deepcopy(target))
            case 3:
                target.tag = dice.choice([other.tag, BODY + "Revise", "{urn:x}Int"])
            case 4:
                target.text = dice.choice([None, "a&b", "<", " 4", "9" * 51, "x"])
        outcomes.append(is_scanned_faithfully(observation))
    assert 50 < sum(outcomes) < 950


def test_the_scan_declines_a_familiar_name_in_another_namespace():
    stations = [("1", "A", "3")]
    plain = edited("VXSE53", stations=stations).replace(b"Synthetic ", b"")
    assert is_scanned_faithfully(observation_in(plain))
    assert scan(observation_in(plain.replace(b"<Int>", b'<Int xmlns="">'))) is None
