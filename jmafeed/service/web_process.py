"""The daemon's side of the web process: starting it, and answering its questions.

The two share a socket. The web process writes the name of a `Question` on a line, and the daemon
writes back pickles: first a `WebStart`, then each question with its answer. Only the daemon writes
pickles, so nothing that reaches the web process can make the daemon run code.
"""

import asyncio
import pickle
import socket
from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import closing, suppress
from enum import StrEnum
from typing import Any, NamedTuple

from jmafeed.service.children import ChildEnded, ending_of, start_child, stop_child
from jmafeed.service.http_settings import HttpSettings

# The web process asks something at least this often, so a long silence means that it hangs.
HEARTBEAT_S = 5
SILENCE_S = 60


class Question(StrEnum):
    STATUS = "status"
    IS_ALIVE = "is_alive"
    METRICS = "metrics"


Answers = Mapping[Question, Callable[[], Awaitable[object]]]


class WebStart(NamedTuple):
    """What the web process needs to begin."""

    http: HttpSettings
    database_url: str
    log_format: str
    log_level: str
    listening_descriptors: Sequence[int]


async def run_web_process(
    start: WebStart, answers: Answers, environment: Mapping[str, str]
) -> None:
    """Run it until this is cancelled. Raises `ChildEnded` if it ends first, or hangs."""
    ours, theirs = socket.socketpair()
    with theirs:
        reader, writer = await asyncio.open_connection(sock=ours)
        with closing(writer):
            _write_message(writer, start)
            child = await start_child(
                "jmafeed.web",
                str(theirs.fileno()),
                environment=environment,
                pass_fds=[theirs.fileno(), *start.listening_descriptors],
            )
            theirs.close()
            try:
                await _answer_questions(reader, writer, answers)
                raise await asyncio.wait_for(ending_of(child), SILENCE_S)
            except TimeoutError:
                raise ChildEnded(f"its process gave no sign of life for {SILENCE_S} s") from None
            finally:
                await stop_child(child)


async def _answer_questions(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter, answers: Answers
) -> None:
    """Return when the other side has gone. A slow answer holds up no other."""

    async def answer(question: Question) -> None:
        _write_message(writer, (question, await answers[question]()))

    answering: dict[Question, asyncio.Task[None]] = {}
    try:
        with suppress(ConnectionError):
            while line := await _next_line(reader):
                question = Question(line.decode().strip())
                if question not in answering or answering[question].done():
                    answering[question] = asyncio.create_task(answer(question))
    finally:
        for task in answering.values():
            task.cancel()


async def _next_line(reader: asyncio.StreamReader) -> bytes:
    async with asyncio.timeout(SILENCE_S):
        return await reader.readline()


def _write_message(writer: asyncio.StreamWriter, message: object) -> None:
    content = pickle.dumps(message)
    writer.write(len(content).to_bytes(4) + content)


async def read_message(reader: asyncio.StreamReader) -> Any:
    """In the web process, the daemon's next message."""
    size = int.from_bytes(await reader.readexactly(4))
    return pickle.loads(await reader.readexactly(size))
