"""Synthetic telegrams with part of their XML replaced, for forms that the builder does not make."""

import re

from jmafeed import synthetic

EVENT_ID = "20300101090012"


def edited(type, replacements=None, **options):
    """A synthetic telegram in which the first match of each pattern is replaced."""
    text = synthetic.telegram(type, EVENT_ID, **options).decode()
    for pattern, replacement in (replacements or {}).items():
        text, count = re.subn(pattern, replacement, text, count=1, flags=re.DOTALL)
        assert count, f"{pattern!r} is not in the telegram"
    return text.encode()
