"""Overruling association."""

from typing import Annotated

import typer

from jmafeed.catalog.association.grouping import LinkRule
from jmafeed.catalog.write.links import set_rule
from jmafeed.cli.configured import catalog_data

app = typer.Typer()


@app.command()
def link(
    rule: Annotated[LinkRule, typer.Argument(help="The rule; automatic removes an earlier one.")],
    one: Annotated[str, typer.Argument(help="A JMA EventID, or a listing_id from origins.")],
    other: Annotated[str, typer.Argument(help="The second EventID or listing_id.")],
    note: Annotated[str | None, typer.Option(help="Why, for the record.")] = None,
) -> None:
    """Force or forbid that two EventIDs or bulletin lines are one earthquake.

    Example: jmafeed link force 20230505215718 20230505215807 --note "one shock, two ids"
    """

    a, b = catalog_data().write(lambda each: set_rule(each, one, other, rule, note))
    print(f"both are earthquake {a}" if a == b else f"they are earthquakes {a} and {b}")
