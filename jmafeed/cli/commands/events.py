"""Reading the event log."""

from typing import Annotated

import typer

from jmafeed.cli.flags.options import settings

app = typer.Typer()


@app.command()
def events(
    after: Annotated[
        int, typer.Option(metavar="SEQ", min=0, max=2**63 - 1, help="Start after this event.")
    ] = 0,
    follow: Annotated[bool, typer.Option("--follow", help="Go on as events commit.")] = False,
) -> None:
    """Print the event log as CloudEvents, one JSON line each.

    Example: jmafeed events --after 1200 --follow
    """
    import asyncio
    import signal
    from contextlib import suppress

    from jmafeed.catalog.log import read_events
    from jmafeed.database.connections import open_database
    from jmafeed.events import follow as following

    async def show(seq: int) -> None:
        async with open_database(*settings().database_location) as database:
            if follow:
                if task := asyncio.current_task():
                    for number in (signal.SIGTERM, signal.SIGINT):
                        asyncio.get_running_loop().add_signal_handler(number, task.cancel)
                with suppress(asyncio.CancelledError):
                    async for event in following.follow(database.connect, seq):
                        print(event.model_dump_json(), flush=True)
                return
            async with database.connection() as connection:
                while batch := await read_events(connection, seq):
                    print(*(event.model_dump_json() for event in batch), sep="\n")
                    seq = batch[-1].seq

    asyncio.run(show(after))
