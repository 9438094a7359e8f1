"""Reading the event log."""

import asyncio
import re
import signal
from contextlib import suppress
from typing import Annotated

import typer

from jmafeed.api.data import CatalogData
from jmafeed.api.events import follow_log, read_log, set_consumer_cursor
from jmafeed.cli.configured import catalog_data

app = typer.Typer()


@app.command()
def events(
    after: Annotated[
        int, typer.Option(metavar="SEQ", min=0, max=2**63 - 1, help="Start after this event.")
    ] = 0,
    follow: Annotated[bool, typer.Option("--follow", help="Keep printing new events.")] = False,
) -> None:
    """Print the event log as CloudEvents, one JSON line each.

    Example: jmafeed events --after 1200 --follow
    """
    if follow:
        asyncio.run(_follow(catalog_data(), after))
    else:
        read_log(catalog_data(), after, lambda event: print(event.model_dump_json()))


@app.command()
def cursor(
    consumer: Annotated[
        str, typer.Argument(metavar="CONSUMER", help="Its name, as `jmafeed status` shows it.")
    ],
    seq: Annotated[
        str, typer.Argument(metavar="SEQ", help="The event to go on after: 0, a seq, or end.")
    ],
) -> None:
    """Set a consumer's cursor, to send events again or to skip them. The daemon can stay up.

    Example: jmafeed cursor webhooks.pager 1200
    """
    if not re.fullmatch("end|[0-9]{1,19}", seq):
        raise typer.BadParameter("must be a whole number, or end", param_hint="SEQ")
    old, new = set_consumer_cursor(catalog_data(), consumer, None if seq == "end" else int(seq))
    print(f"{consumer} goes on after seq {new}" + ("" if old is None else f"; it was at {old}"))


async def _follow(data: CatalogData, after: int) -> None:
    """Until SIGTERM or Ctrl-C, which are its usual end and no failure."""
    following = asyncio.create_task(
        follow_log(data, after, lambda event: print(event.model_dump_json(), flush=True))
    )
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, following.cancel)
    with suppress(asyncio.CancelledError):
        await following
