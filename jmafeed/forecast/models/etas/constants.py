"""The constants of `etas` that a fit does not settle.

`python -m benchmarks.etas_tuning` chooses them, by the likelihood of daily and hourly forecasts as
they would have been issued before August 2023.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Constants:
    """All are positive. The script knows those of the fit's three maps by their first words."""

    # The background map.
    # A kernel's width, over the distance to the third-nearest earthquake.
    background_width: float = 1.18
    # The weight of a wider kernel beside it.
    background_nearby_share: float = 0.145
    # An earthquake weighs as its chance of being background, to this power,
    background_chance_power: float = 0.652
    # and this many times as much for each unit of magnitude.
    background_per_magnitude: float = 1.6

    # The share of earthquakes that reach M4.
    # How far around a cell it is measured.
    magnitude_km: float = 47.5
    # With this many earthquakes, that counts as much as the region's share.
    magnitude_prior: float = 19.2

    # Productivity by place and depth.
    # How far around a place it is measured.
    productivity_km: float = 30.0
    # With this many offspring, that counts as much as the average.
    productivity_prior: float = 10.0

    # The three parts of a forecast.
    # Factors of the background,
    spontaneous_scale: float = 0.902
    # of the offspring of earthquakes over about two weeks old,
    settled_scale: float = 1.07
    # and of the offspring of later ones.
    recent_scale: float = 1.0

    # From the fit, which small earthquakes decide, to the offspring of M4 and above.
    # A factor for each unit of the parent's magnitude.
    offspring_per_magnitude: float = 0.784
    # The least alpha from M6 to M7.4, before that factor.
    great_alpha: float = 2.81
    # Below 1, the offspring of recent earthquakes fade more slowly than fitted.
    decay: float = 0.471
    # A factor of q - 1.
    tail: float = 3.25
    # How much a kernel widens in its first days.
    drift_km: float = 4.15
    # The share of a window that an earthquake in it has left in which to trigger.
    window_left: float = 0.0223
    # The area of the kernel of later generations, over that of the first.
    later_area: float = 2.47

    # Ruptures.
    # A rupture's length, over the width of its round kernel.
    rupture_lengths_per_width: float = 2.81
    # The weight that the round kernel keeps, over that of the outline.
    outline_rest: float = 0.2
    # The width of the kernel at each aftershock of the outline.
    outline_km: float = 3.81

    # The productivity of a sequence.
    # How far around an earthquake it is measured.
    sequence_km: float = 20.4
    # Evidence fades by e in this time.
    sequence_fade_days: float = 6.27
    # This much evidence counts as much as the average,
    sequence_prior: float = 2.23
    # and this much for earthquakes over about two weeks old.
    settled_prior: float = 10.0
    # The ratio of seen to expected is applied to this power.
    sequence_power: float = 0.883
    # An earthquake counts this many times as much for each unit of magnitude.
    evidence_per_magnitude: float = 4.21

    # Earthquakes known only from telegrams.
    # A factor of their offspring.
    telegram_productivity: float = 0.923
    # How much wider their kernels are, since their epicentres are rounded to 0.1°.
    telegram_km: float = 3.97
    # What one of M4 counts for as evidence, over a listed one.
    telegram_evidence: float = 0.968
    # A smaller one counts this many times less for each unit of magnitude.
    telegram_per_magnitude: float = 1.73
    # The magnitude at which half of all earthquakes are felt.
    felt_magnitude: float = 2.64
    # How long telegrams lag behind a sequence, for each unit of its parent's productivity.
    telegram_backlog_minutes: float = 1.0


CHOSEN = Constants()
