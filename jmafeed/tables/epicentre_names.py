"""Reading JMA's dictionary of epicentre names, `epi.json`."""

from typing import Any, NamedTuple

from jmafeed.domain.printable import printable
from jmafeed.tables.documents import MAX_NAME_CHARACTERS, TableError, table_json, table_text


class EpicentreName(NamedTuple):
    code: str
    japanese: str
    english: str


def read_epicentre_names(raw: bytes, name: str) -> list[EpicentreName]:
    """The entries that have both languages. Of two with one Japanese name, the first is kept."""
    document = table_json(table_text(raw, name), name)
    entries = document.items() if isinstance(document, dict) else ()
    found: dict[str, EpicentreName] = {}
    for code, languages in entries:
        if not isinstance(languages, dict):
            continue
        each = EpicentreName(
            *map(_text, (code, languages.get("japanese"), languages.get("english")))
        )
        if max(map(len, each)) > MAX_NAME_CHARACTERS:
            raise TableError(
                f"{name}: entry {code[:20]!r} is longer than {MAX_NAME_CHARACTERS} characters"
            )
        if all(each):
            found.setdefault(each.japanese, each)
    if not found:
        raise TableError(
            f"{name} holds no epicentre name: expected JMA's epi.json, "
            'which gives each code its "japanese" and "english"'
        )
    return list(found.values())


def _text(value: Any) -> str:
    return printable(value) if isinstance(value, str) else ""
