"""Named SQL statements, read from the files in `sql/`."""

import re
from importlib.resources import files


def statements(topic: str) -> dict[str, str]:
    """The statements of `sql/<topic>.sql`, each of which follows a `-- name: ...` line."""
    text = files(__package__).joinpath("sql", f"{topic}.sql").read_text(encoding="utf-8")
    parts = re.split(r"^-- name: (\w+)\n", text, flags=re.MULTILINE)[1:]
    return {
        name: sql.strip().removesuffix(";")
        for name, sql in zip(parts[::2], parts[1::2], strict=True)
    }
