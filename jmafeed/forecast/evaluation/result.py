"""What every CSEP test returns."""

import math
from dataclasses import dataclass, field

from jmafeed.domain.hypocentres import Floats

# CSEP-Japan's level, for each tail that a test looks at.
SIGNIFICANCE = 0.025

NO_EARTHQUAKES = "no earthquake was observed, so this test says nothing"


@dataclass(frozen=True, slots=True, eq=False)
class CsepResult:
    """`passed` means "not rejected", and is None when the test has nothing to say.

    A figure is None when it is undefined, and `note` then says why. For charts, `statistic` is the
    observed value and `simulated` what the forecast makes of it: counts for N and NB,
    log-likelihoods for L, CL, M and S.
    """

    passed: bool | None
    figures: dict[str, float | None]
    note: str | None = None
    statistic: float | None = None
    simulated: Floats | None = field(default=None, repr=False)

    @property
    def verdict(self) -> str:
        return verdict(self.passed)

    def as_json(self) -> dict[str, object]:
        figures = {name: finite(value) for name, value in self.figures.items()}
        return figures | {"passed": self.passed, "verdict": self.verdict, "note": self.note}


def verdict(passed: bool | None) -> str:
    return {True: "not rejected", False: "rejected", None: "no result"}[passed]


def finite(value: float | None) -> float | None:
    """JSON has no infinity, so it is written as null beside a note."""
    return value if value is not None and math.isfinite(value) else None
