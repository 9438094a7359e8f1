"""An evaluation as text for people."""

from collections.abc import Iterator

from jmafeed.files.text_table import text_table
from jmafeed.forecast.evaluation.result import SIGNIFICANCE
from jmafeed.forecast.evaluation.suite import Evaluation

TEST_NAMES = {
    "N": "number",
    "L": "likelihood",
    "CL": "conditional likelihood",
    "M": "magnitude",
    "S": "space",
    "NB": "number, negative binomial",
    "T": "mean gain",
    "W": "median gain",
}


def as_text(evaluation: Evaluation) -> str:
    forecast = evaluation.forecast
    against = f" against {evaluation.against}" if evaluation.against else ""
    mark = " (provisional)" if evaluation.provisional else ""
    lines = [
        f"{forecast.model}{against}: {forecast.region.label}, {forecast.window}",
        f"expected {forecast.expected:.6g}, observed {len(evaluation.observed)}, "
        f"log-likelihood {evaluation.log_likelihood:.6f}{mark}",
        "",
    ]
    rows = []
    for name, result in evaluation.tests.items():
        figures = ", ".join(
            f"{figure.replace('_', ' ')} {value:.4g}"
            for figure, value in result.figures.items()
            if value is not None and figure != "log_likelihood"
        )
        remarks = "; ".join(filter(None, [figures, result.note]))
        rows.append((name, TEST_NAMES[name], result.verdict, remarks))
    level = f"{SIGNIFICANCE:.1%}, with {evaluation.simulations:,} simulations"
    return "\n".join(
        [*lines, text_table(rows), "", f"Tested at {level} from seed {evaluation.seed}."]
    )


def caveats(evaluation: Evaluation) -> Iterator[str]:
    """Why the result is provisional."""
    elapsed, covered = evaluation.elapsed_share, evaluation.covered_share
    if not elapsed:
        yield "the window has not begun, so there is nothing to test yet"
    elif elapsed < 1:
        yield f"the window is still running, so {elapsed:.1%} of the forecast was tested"
    if covered < elapsed - 1e-6:
        days = evaluation.forecast.window.days
        yield (
            f"no bulletin covers {(elapsed - covered) * days:.4g} of the {elapsed * days:.4g} days "
            f"tested, so earthquakes may be missing.{evaluation.passed_over}"
        )
