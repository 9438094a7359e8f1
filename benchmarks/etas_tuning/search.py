"""Maximise the likelihood of the forecasts over the logarithms of the constants."""

from dataclasses import replace

import numpy as np

from jmafeed.forecast.models.ri import B_VALUE

# The step of the finite differences, and how far a constant is likely to be from its best value.
STEP = 0.1
PRIOR_DEVIATION = 0.5


class Objective:
    """The Poisson log-likelihood of the cells, over the sampled rounds of several studies."""

    def __init__(self, scorers):
        self.scorers = scorers
        cases = [case for scorer in scorers for case in scorer.cases]
        self.group = np.array([case.group for case in cases])
        self.weight = np.array([case.weight for case in cases])
        self.round_of = np.repeat(np.arange(len(cases)), [len(case.cells) for case in cases])
        learned = [case.fit.learning for case in cases]
        per_day = np.array([each.earthquakes / each.covered.days for each in learned])
        self.uniform = per_day * [case.window.days for case in cases] * 10 ** (-1.5 * B_VALUE)
        self.cells = np.array([len(each.plane.region) for each in learned])

    def rates(self, constants):
        parts = [scorer.rates(constants) for scorer in self.scorers]
        return tuple(np.concatenate(each) for each in zip(*parts, strict=True))

    def gains(self, rates):
        """Each round's weighted log-likelihood, less that of `uniform`."""
        at_earthquakes, totals = rates
        over = at_earthquakes - np.log(self.uniform / self.cells)[self.round_of]
        gained = np.bincount(self.round_of, over, len(totals))
        return self.weight * (gained - np.exp(totals) + self.uniform)

    def summary(self, rates):
        """For each group: the gain for each earthquake, and expected over observed."""
        gains, expected = self.gains(rates), self.weight * np.exp(rates[1])
        observed = self.weight * np.bincount(self.round_of, minlength=len(gains))
        groups = {name: self.group == name for name in dict.fromkeys(self.group.tolist())}
        return {
            name: (
                gains[rows].sum() / observed[rows].sum(),
                expected[rows].sum() / observed[rows].sum(),
            )
            for name, rows in groups.items()
        }

    def slopes(self, constants, rates, names):
        """The derivatives of both parts of `rates`, with a column for each constant."""
        columns = [self.rates(moved(constants, [name], [STEP])) for name in names]
        return tuple(
            (np.column_stack(part) - at[:, None]) / STEP
            for part, at in zip(zip(*columns, strict=True), rates, strict=True)
        )

    def newton_step(self, rates, slopes):
        """A step of Fisher scoring, held back where the earthquakes say little of a constant."""
        weight = self.weight[self.round_of]
        gradient = weight @ slopes[0] - (self.weight * np.exp(rates[1])) @ slopes[1]
        information = (slopes[0].T * weight) @ slopes[0]
        return np.linalg.solve(information + np.eye(len(gradient)) / PRIOR_DEVIATION**2, gradient)


def moved(constants, names, steps):
    values = (float(getattr(constants, n) * np.exp(s)) for n, s in zip(names, steps, strict=True))
    return replace(constants, **dict(zip(names, values, strict=True)))
