"""Named SQL statements, read from the file beside the module that runs them."""

import re
from pathlib import Path


def statements(module_file: str) -> dict[str, str]:
    """The statements of a module's `.sql` file, each of which follows a `-- name: ...` line."""
    text = Path(module_file).with_suffix(".sql").read_text(encoding="utf-8")
    parts = re.split(r"^-- name: (\w+)\n", text, flags=re.MULTILINE)[1:]
    return {
        name: sql.strip().removesuffix(";")
        for name, sql in zip(parts[::2], parts[1::2], strict=True)
    }
