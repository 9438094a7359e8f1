"""Tables as plain text, for a terminal or a file."""

from collections.abc import Iterable, Sequence
from io import StringIO

from rich.console import Console, JustifyMethod, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

# A row stays on one line whatever the terminal's width, so that it can be searched and cut.
UNLIMITED_WIDTH = 1_000_000


def text_table(
    rows: Iterable[Sequence[str]], headers: Sequence[str] = (), justify: JustifyMethod = "left"
) -> str:
    """Align the cells in columns, two spaces apart. No cell is read as markup.

    >>> print(text_table([("etas", "1.20*"), ("[ri]", "0.5 ")], ("model", "gain"), "right"))
    model   gain
     etas  1.20*
     [ri]   0.5
    """
    table = Table(box=None, pad_edge=False, show_header=bool(headers))
    for header in headers:
        table.add_column(Text(header), justify=justify)
    for row in rows:
        table.add_row(*map(_cell, row))
    text = StringIO()
    # A height too, or rich takes a dumb terminal to be 80 columns wide.
    console = Console(
        file=text, width=UNLIMITED_WIDTH, height=1, color_system=None, force_jupyter=False
    )
    console.print(table)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def _cell(content: str) -> RenderableType:
    """Keep trailing spaces, which line a figure up with one that has a mark after it."""
    kept = content.rstrip(" ")
    spaces = len(content) - len(kept)
    return Padding(Text(kept), (0, spaces, 0, 0)) if spaces else Text(kept)
