"""Telling that PostgreSQL ended a statement which ran for too long."""

from collections.abc import Iterator
from contextlib import contextmanager

import asyncpg

from jmafeed.errors import JmafeedError


class QueryTimedOut(JmafeedError):
    """A statement ran past its `statement_timeout`. The connection can still be used."""


@contextmanager
def statement_timeouts() -> Iterator[None]:
    """Raise `QueryTimedOut` for a statement in the block that the server cancels."""
    try:
        yield
    except asyncpg.QueryCanceledError:
        raise QueryTimedOut("the query took too long") from None
