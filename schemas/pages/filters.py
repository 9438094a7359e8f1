"""The page of filters, from their help texts and the table of named areas."""

import typer

from jmafeed.cli.flags.filters import with_filters
from jmafeed.tables.areas import AREAS
from schemas.pages.markdown import code, page, table
from schemas.pages.parameters import parameter_table

INTRODUCTION = """\
`export`, `stats` and `plot` select earthquakes with these flags. In
[Python](../how-to/use-python.md) each is a keyword, with `_` in place of `-`.

- A limit includes its edge, and an unknown value passes no limit.
- A time without an offset is UTC, whatever `--time-zone` says.
- A `LIST` has commas between its values.
"""

DETAILS = """\
## Details

- `--minlongitude` above `--maxlongitude` selects a box that crosses 180°.
- `--polygon` takes one ring.
- `--eventid` also takes the id of an earthquake that was merged into another.
- `--as-of` goes by when the data reached this catalog. `--felt-at` still uses today's station
  reports.
- `--as-issued` goes by when JMA sent each telegram, so it also works on an imported archive. It
  leaves out bulletins and the links that you forced or forbade. The telegrams are appended anew to
  a temporary database, which takes a few seconds and a few milliseconds for each: give
  `--starttime` or `--eventid` to leave out older ones. `revision` and `updated_at` are those of
  that database. It does not combine with `--as-of` or `--updatedafter`.
- `--agency` shows each earthquake with that [agency's](../concepts/agencies.md) origin. Without it,
  `stats` and `plot` take JMA's.
- An earthquake that JMA states only as "over M8" passes a `--minmagnitude` up to 8, and a
  `--maxmagnitude` above 8.
- With `--magnitudetype`, the limits test the earthquake's best magnitude of that type, whichever is
  preferred. Exports still show the preferred magnitude, while `stats` and `plot` use the one that
  was tested. A magnitude of JMA's that states no type is Mj. `Mj`, `Mw`, `mb` and `Ms` also find
  the final bulletin's letters (`J`, `D` or `V`; `W`; `B`; `S`), and `Mw` finds USGS's `mww`, `mwc`,
  `mwb` and `mwr`.
- `--latitude` and `--longitude` need a radius.
- `--source` takes values of the `earthquakes` view's `source` column, such as `telegram`,
  `jma-daily` and `jma-final`.
- Without `--event-kind`, `stats` and `plot` take natural earthquakes alone.

## Named areas

`--area` takes one of these boxes, in degrees. `--minlatitude` and the other three move its edges.
"""


def filter_flags():
    """The parameters of a command that takes the filters and nothing else."""
    app = typer.Typer(add_completion=False)

    @app.command()
    @with_filters
    def only_filters(filters):
        pass

    return typer.main.get_command(app).params


def filters_page():
    areas = ((code(name), *(f"{edge:g}" for edge in box)) for name, box in AREAS.items())
    return page(
        "Filters",
        "the filters' help texts and `schemas/pages/filters.py`",
        INTRODUCTION,
        parameter_table(filter_flags()),
        DETAILS,
        table(("Area", "South", "North", "West", "East"), areas),
    )
