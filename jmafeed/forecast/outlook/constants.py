"""The constants of outlooks. `python -m benchmarks.outlooks --choose` searches for them."""

from dataclasses import dataclass

from jmafeed.forecast.models.etas.triggering import Triggering

# Rates count earthquakes from this magnitude up, and productivity is that of one this large.
REFERENCE_MAGNITUDE = 4.0


@dataclass(frozen=True, slots=True)
class OutlookConstants:
    """Chosen on the sequences of Japan's shallow M6 earthquakes before 2023-08-01."""

    # The average sequence, in the terms of `Triggering`.
    k: float = 0.0079
    alpha: float = 1.99
    c_days: float = 0.01
    p: float = 1.05
    # Productivity falls by a factor of e over this depth.
    depth_scale_km: float = 54.3
    # The deviations of ln(productivity): among sequences, and from a sequence's past to its future.
    prior_deviation: float = 0.71
    drift_deviation: float = 0.54
    # Earthquakes come in bursts, so any number says no more than this many independent ones.
    most_evidence: float = 10.0
    # Evidence fades by e over this multiple of the sequence's age.
    memory: float = 1.0
    # Smaller earthquakes say little of the larger ones' rate.
    evidence_magnitude: float = 3.84
    # The share of those that telegrams report, between bulletins.
    felt_share: float = 0.7
    # The productivity of earthquakes within the window, as a multiple of the average one, and the
    # power of the learned factor that it takes on.
    cluster_share: float = 1.96
    cluster_power: float = 0.357

    @property
    def triggering(self) -> Triggering:
        """The kernel in space is not searched for: it holds half within 9 km at M6, 47 at M7.6."""
        return Triggering(self.k, self.alpha, self.c_days, self.p, d_km2=1.0, gamma=2.1, q=1.9)


CHOSEN = OutlookConstants()
