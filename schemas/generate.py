"""Write the contracts from the code, or with --check say which are out of date."""

import asyncio
import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import TypeAdapter

from jmafeed.database.connections import open_database
from jmafeed.settings import Settings
from jmafeed.telegram.reports import AnyReport
from schemas import surface
from schemas.events import event_schema
from schemas.settings_page import settings_page

ROOT = Path(__file__).parents[1]
DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


async def current_surface():
    with TemporaryDirectory() as folder:
        async with open_database(None, Path(folder)) as database, database.connection() as catalog:
            return await surface.current(catalog)


def contracts():
    report = TypeAdapter(AnyReport).json_schema(mode="serialization")
    schemas = {
        "report": {"title": "A line of jmafeed parse"} | report,
        "event": event_schema(),
        "settings": Settings.model_json_schema(),
    }
    files = {
        f"schemas/{name}.json": json.dumps(DIALECT | schema, indent=2, ensure_ascii=False) + "\n"
        for name, schema in schemas.items()
    }
    # Lines are only ever added, so regenerating cannot hide a broken promise.
    promised = surface.recorded() | asyncio.run(current_surface())
    return files | {
        "schemas/surface.txt": "".join(f"{line}\n" for line in sorted(promised)),
        "docs/settings.md": settings_page(),
    }


def main():
    stale = []
    for name, text in contracts().items():
        path = ROOT / name
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            stale.append(name)
            if "--check" not in sys.argv:
                path.write_text(text, encoding="utf-8")
    if stale and "--check" in sys.argv:
        sys.exit(f"out of date: {', '.join(stale)}; run make schemas")


if __name__ == "__main__":
    main()
