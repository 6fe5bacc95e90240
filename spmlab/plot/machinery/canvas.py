"""Fast redrawing: keep a picture of all that stands still, and draw only the marks over it."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes
from PIL import Image

from spmlab.plot.machinery.figure import Picture, furnish, lay_out, place, set_limits
from spmlab.plot.machinery.marks import Band, Mark, Note
from spmlab.plot.machinery.off_scale import off_scale
from spmlab.plot.machinery.panel import Limits, Panel

LEGEND_LOOKS = ("role", "style", "marker", "hollow")


class Canvas:
    """Turns panels into pixels, frame after frame, holding the axes still while they serve."""

    def __init__(self) -> None:
        self.pinned: Sequence[Panel] = ()
        self.full_draws = 0
        self._limits: dict[tuple[Any, ...], Limits] = {}
        self.release()

    def release(self) -> None:
        """Give back the figure's memory. The next frame makes the figure again."""
        self._figure: Picture | None = None
        self._axes: list[Axes] = []
        self._furniture: list[Any] = []
        self._drawn_limits: list[Limits] = []
        self._background: Any = None

    def reset(self) -> None:
        """Forget the pinned curves and the axes' ranges."""
        self.pinned = ()
        self._limits = {}

    def render(self, panels: Sequence[Panel]) -> Image.Image:
        """The panels' pixels, valid until the next call."""
        keys = [_identity(position, panel) for position, panel in enumerate(panels)]
        ghosts = [self._behind(key) for key in keys]
        self._limits = {
            key: panel.limits(self._limits.get(key), behind)
            for key, panel, behind in zip(keys, panels, ghosts, strict=True)
        }
        figure = self._restore_background(panels, list(self._limits.values()))
        renderer = figure.agg.get_renderer()
        for ax, panel, behind, key in zip(self._axes, panels, ghosts, keys, strict=True):
            for mark in (*behind, *panel.marks, *off_scale(panel, self._limits[key])):
                place(mark, ax).draw(renderer)
        return figure.pixels()

    def as_shown(self, panels: Sequence[Panel]) -> list[Panel]:
        """The panels last rendered, with their ghosts and ranges built in, ready for `draw`."""
        shown = []
        for panel, (key, (xlim, ylim)) in zip(panels, self._limits.items(), strict=True):
            ghosts = [replace(g, label="", endless=True) for g in self._behind(key)]
            marks = [*ghosts, *panel.marks]
            shown.append(replace(panel, marks=marks, xlim=xlim, ylim=ylim, grow=False))
        return shown

    def _behind(self, key: tuple[Any, ...]) -> list[Mark]:
        pinned = {_identity(position, panel): panel for position, panel in enumerate(self.pinned)}
        return _ghosts(pinned[key]) if key in pinned else []

    def _restore_background(self, panels: Sequence[Panel], limits: list[Limits]) -> Picture:
        figure = self._figure = self._figure or Picture()
        canvas: Any = figure.agg
        furniture = [_furniture(panel) for panel in panels]
        if furniture != self._furniture:
            self._furniture = []  # so that a failure below is not mistaken for a finished figure
            self._axes = lay_out(figure, panels)
            for ax, panel, ranges in zip(self._axes, panels, limits, strict=True):
                furnish(ax, panel, ranges)
        elif limits != self._drawn_limits:
            for ax, panel, ranges in zip(self._axes, panels, limits, strict=True):
                set_limits(ax, panel, ranges)
        else:
            canvas.restore_region(self._background)
            return figure
        canvas.draw()
        self._background = canvas.copy_from_bbox(figure.bbox)
        self._furniture, self._drawn_limits = furniture, limits
        self.full_draws += 1
        return figure


def jpeg(pixels: Image.Image) -> bytes:
    """A frame for the browser. JPEG encodes several times faster than PNG."""
    file = io.BytesIO()
    pixels.save(file, "JPEG", quality=85)
    return file.getvalue()


def _identity(position: int, panel: Panel) -> tuple[Any, ...]:
    """Panels that agree in this show the same quantities, so can share ranges and ghosts."""
    return position, panel.xlabel, panel.ylabel, panel.xlog, panel.ylog


def _furniture(panel: Panel) -> tuple[Any, ...]:
    """All that a panel's background depends on, apart from the axes' ranges."""
    legend = [
        (label, type(mark), *(getattr(mark, look, None) for look in LEGEND_LOOKS))
        for label, mark in panel.legend().items()
    ]
    return _identity(0, panel), panel.title, panel.xticks, panel.yticks, panel.surface, legend


def _ghosts(panel: Panel) -> list[Mark]:
    """A pinned panel's marks, in grey and without its notes."""
    # A table's pinned shading would pass for that of the numbers now in its cells.
    dropped = (Note, Band) if panel.is_table else Note
    ghosts = [replace(mark, role="ghost") for mark in panel.marks if not isinstance(mark, dropped)]
    return [replace(mark, alpha=0.25) if isinstance(mark, Band) else mark for mark in ghosts]
