"""One legend in several titled parts, to the right of a panel."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

LegendSection = tuple[str, Sequence[Artist]]


def side_legend(axes: Axes, parts: Sequence[LegendSection]) -> None:
    handles: list[Artist] = []
    titles = []
    for title, entries in parts:
        if entries:
            titles.append(len(handles))
            handles += [Line2D([], [], linestyle="", label=title or " "), *entries]
    if not handles:
        return
    legend = axes.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        borderaxespad=0,
        borderpad=0,
        labelspacing=0.75,
        handlelength=1.8,
    )
    for index in titles:
        legend.get_texts()[index].set_fontweight("bold")
