"""The result of testing forecasts."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any


class ScoreReport(dict[str, Any]):
    """A dict of what `--json` prints, which shows itself as the command's tables.

    `caveats` says why the result is provisional, if it is.
    """

    def __init__(
        self, figures: Mapping[str, Any], text: Callable[[], str], caveats: Iterable[str] = ()
    ) -> None:
        super().__init__(figures)
        self._text = text
        self.caveats = tuple(caveats)

    def as_json(self) -> dict[str, Any]:
        """The figures as a plain dict."""
        return dict(self)

    def as_text(self) -> str:
        """The tables, without the caveats."""
        return self._text()

    def __repr__(self) -> str:
        return "\n".join([self.as_text(), *(f"provisional: {each}" for each in self.caveats)])
