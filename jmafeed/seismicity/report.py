"""A summary as lines for a person to read."""

from jmafeed.files.text_table import text_table
from jmafeed.seismicity.summary import Json

# Each line's title, the statistic that it needs, and its wording.
_LINES = (
    ("Rate", "rate_per_day", "{rate_per_day:,.2f} a day, in covered time"),
    ("Largest", "max_magnitude", "M{max_magnitude:.1f}"),
    ("Energy", "energy_j", "{energy_j:.2e} J"),
    ("Moment", "moment_nm", "{moment_nm:.2e} N m"),
    ("Completeness", "completeness_magnitude", "M{completeness_magnitude:.1f}"),
    (
        "  maximum curvature",
        "completeness_maximum_curvature",
        "M{completeness_maximum_curvature:.1f}, to which 0.2 is added",
    ),
    ("  b-value stability", "completeness_b_stability", "M{completeness_b_stability:.1f}"),
    (
        "b-value",
        "b_value",
        "{b_value:.3f} ± {b_value_error:.3f} (a = {a_value:.2f}), "
        "from {b_value_count:,} of M ≥ {cutoff_magnitude:g}",
    ),
    (
        "  b-positive",
        "b_positive",
        "{b_positive:.3f} ± {b_positive_error:.3f}, from {b_positive_count:,} rises in magnitude",
    ),
    (
        "Omori law",
        "omori",
        "p = {omori[p]:.2f} ± {omori[p_error]:.2f}, c = {omori[c_days]:.2g} days, "
        "K = {omori[k]:.4g}, from {omori[count]:,} after {omori[mainshock_time]}",
    ),
    (
        "Fractal dimension",
        "fractal",
        "{fractal[dimension]:.2f}, from {fractal[pairs]:,} pairs "
        "within {fractal[max_distance_km]:.3g} km",
    ),
)


def as_text(summary: Json) -> str:
    count = f"{summary['count']:,}"
    if unknown := summary["unknown_magnitudes"]:
        count += f", {unknown:,} of unknown magnitude"
    rows = [("Earthquakes", count)]
    if summary["start"] is not None:
        rows += [
            ("Period", "{start} to {end}".format_map(summary)),
            ("Days", "{covered_days:,.1f} covered, {uncovered_days:,.1f} not".format_map(summary)),
        ]
    for title, key, wording in _LINES if summary["count"] else ():
        reason = summary["reasons"].get(key)
        rows.append((title, f"none: {reason}" if reason else wording.format_map(summary)))
    if reason := summary["reasons"].get("completeness_by_cell"):
        rows.append(("Completeness by cell", f"none: {reason}"))
    rows += [
        (
            "Cell {latitude:g}, {longitude:g}".format_map(cell),
            "complete from M{magnitude:.1f}, by {count:,} magnitudes".format_map(cell),
        )
        for cell in summary.get("completeness_by_cell") or ()
    ]
    rows += [("Note", note) for note in summary["notes"]]
    return text_table(rows)
