"""How the database can fail: for now, or for good."""

from jmafeed.errors import JmafeedError


class DatabaseUnavailable(JmafeedError, ConnectionError):
    """The database cannot do this now. The same work may succeed later."""


class StatementFailed(DatabaseUnavailable):
    """The server refuses this piece of work, but is up and may take other work."""


class MigrationBlocked(DatabaseUnavailable):
    """Another session's open transaction is in the way of a migration."""


class UnusableDatabase(JmafeedError):
    """The server answers, but waiting will not make it fit for this program."""


class DatabaseMisconfigured(UnusableDatabase):
    """The URL asks for what this program, or the server, cannot give."""


class TransactionPooler(DatabaseMisconfigured):
    """The URL leads to a pooler that does not keep a client on one server session."""
