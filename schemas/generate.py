"""Write the contracts and the reference pages from the code. With --check, name the stale ones."""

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
from schemas.pages.commands import commands_page
from schemas.pages.events import events_page
from schemas.pages.filters import filters_page
from schemas.pages.metrics import metrics_page
from schemas.pages.python import python_page
from schemas.pages.settings import settings_page
from schemas.pages.views import column_meanings, views_page

ROOT = Path(__file__).parents[1]
DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


async def read_database():
    """The current surface and the pages of views and events, from a newly migrated database."""
    with TemporaryDirectory() as folder:
        async with open_database(None, Path(folder)) as database, database.connection() as catalog:
            events = events_page(await column_meanings(catalog))
            return await surface.current(database, catalog), await views_page(catalog), events


def generated_files():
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
    current, views, events = asyncio.run(read_database())
    # Lines are only ever added, so regenerating cannot hide a broken promise.
    promised = surface.recorded() | current
    return files | {
        "schemas/surface.txt": "".join(f"{line}\n" for line in sorted(promised)),
        "docs/reference/commands.md": commands_page(),
        "docs/reference/events.md": events,
        "docs/reference/filters.md": filters_page(),
        "docs/reference/metrics.md": metrics_page(),
        "docs/reference/python.md": python_page(),
        "docs/reference/settings.md": settings_page(),
        "docs/reference/views.md": views,
    }


def main():
    stale = []
    for name, text in generated_files().items():
        path = ROOT / name
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            stale.append(name)
            if "--check" not in sys.argv:
                path.write_text(text, encoding="utf-8")
    if stale and "--check" in sys.argv:
        sys.exit(f"out of date: {', '.join(stale)}; run make schemas")


if __name__ == "__main__":
    main()
