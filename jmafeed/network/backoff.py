"""How long to wait before trying again."""

import random
from dataclasses import dataclass


@dataclass(slots=True)
class Backoff:
    """Delays that double from `first_s` to `longest_s`.

    Each is cut by up to half at random, so that clients which failed together do not come back
    together.
    """

    first_s: float
    longest_s: float
    failures: int = 0

    def next_delay_s(self) -> float:
        doublings = min(self.failures, 64)  # years of failures would overflow a float
        self.failures += 1
        return min(self.first_s * 2.0**doublings, self.longest_s) * random.uniform(0.5, 1)

    def reset(self) -> None:
        self.failures = 0
