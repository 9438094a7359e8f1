"""A figure that keeps its style wherever it is shown or saved."""

import io
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from jmafeed.charts.flags import ImageFormat


def styled(style: Mapping[Any, Any]) -> AbstractContextManager[None]:
    """Put `style` in force, and set the user's matplotlibrc aside."""
    return matplotlib.style.context(["default", dict(style)])


class ChartFigure(Figure):
    """matplotlib makes ticks and picks fonts as it draws, so the style must hold then too."""

    def __init__(self, style: Mapping[Any, Any], figsize: tuple[float, float]) -> None:
        super().__init__(figsize=figsize)
        self._chart_style = style

    def draw(self, renderer: RendererBase) -> None:
        with styled(self._chart_style):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with styled(self._chart_style):
            super().savefig(*arguments, **keywords)

    def encode(self, format: ImageFormat) -> bytes:
        """The content of a file. It holds no date, so the same chart gives the same bytes."""
        output = io.BytesIO()
        if format is ImageFormat.PNG:
            # The default level takes three times as long, for a file a tenth smaller.
            self.savefig(output, format="png", pil_kwargs={"compress_level": 2})
        else:
            undated = "Date" if format is ImageFormat.SVG else "CreationDate"
            self.savefig(output, format=format.value, dpi=250, metadata={undated: None})
        return output.getvalue()

    def _repr_png_(self) -> bytes:
        """Jupyter shows this, whether or not pyplot has been imported."""
        return self.encode(ImageFormat.PNG)
