"""The names of the agencies whose catalogs are kept apart."""

import unicodedata

JMA = "JMA"
# QuakeML's limit for an agencyID.
MAX_NAME_CHARACTERS = 64

# Other ways in which catalogs and people write an agency's name, in upper case.
_ALIASES = {
    **dict.fromkeys(("気象庁", "JAPAN METEOROLOGICAL AGENCY", "RJTD"), JMA),
    **dict.fromkeys(("US", "NEIC", "NEIC PDE", "PDE"), "USGS"),
}


def agency_name(text: str) -> str:
    """The one spelling under which an agency is stored and looked for: "us" gives "USGS"."""
    name = " ".join(unicodedata.normalize("NFKC", text).upper().split())
    return _ALIASES.get(name, name)[:MAX_NAME_CHARACTERS]


def checked_agency_name(text: str) -> str:
    """`agency_name` of what a user typed. Raises `ValueError` unless it is one name."""
    name = agency_name(text)
    if not name or not name.isprintable() or "," in name:
        raise ValueError("give the name of one agency, such as JMA or USGS")
    return name
