"""The shell: all that an explorer, the game, the workbench and the lecture page have in common."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from PIL import Image

from spmlab.common.display import notice
from spmlab.common.errors import InputError
from spmlab.plot.machinery.canvas import jpeg
from spmlab.plot.machinery.figure import DENSITY, DPI, LEAST_SCALE, WIDTH, png_bundle
from spmlab.plot.machinery.style import COLOURS, Role
from spmlab.widgets import saving
from spmlab.widgets.browser import SCRIPT, announced, later, live_view
from spmlab.widgets.replaced import close_when_replaced

STYLE = Path(__file__).with_name("shell.css").read_text(encoding="utf-8")
PICTURE_WIDTH = round(WIDTH * DPI / DENSITY)  # in the screen's pixels
SHARPEN_AFTER = 0.25  # seconds


class Shell(widgets.VBox):  # type: ignore[misc]
    """A widget with a title, buttons, a notice for errors, and a picture that can be saved.

    A subclass sets `children`, with `_heading` first, and supplies `code`, `_pictures`, `_still`
    and `__repr__`.

    Parameters
    ----------
    classes : str
        Class names for the style sheets, separated by spaces.
    title : str, optional
        Shown in bold at the top.
    style : str, optional
        CSS to add to that of shell.css.

    Attributes
    ----------
    buttons : dict
        The buttons, by their labels.
    message : ipywidgets.HTML
        The notice that says what went wrong.
    downloads : ipywidgets.HTML
        The links and the line of Python that Save shows.
    error : Exception or None
        The last exception that was not an `InputError`.
    """

    _ipython_display_ = None  # ipywidgets 7 has this, and IPython would use it and show no picture
    _remedy = ""  # what the user can try after an unexpected error
    _no_picture = "There is no picture to save."

    def __init__(self, classes: str, title: str = "", style: str = "") -> None:
        super().__init__(layout={"max_width": f"{PICTURE_WIDTH + 8}px"})
        close_when_replaced(self)
        for name in classes.split():
            self.add_class(name)
        self.buttons: dict[str, Any] = {}
        self.error: Exception | None = None
        self.message = announced().add_class("spmlab-message")
        self.downloads = widgets.HTML(layout={"margin": "0"}).add_class("spmlab-saving")
        self._heading = widgets.HTML(f"<style>{STYLE}{style}</style>{SCRIPT}{heading(title)}")
        reveal(self._heading, title)

    @property
    def code(self) -> str:
        """The line of Python that opens a new widget in this state."""
        raise NotImplementedError

    def save(self, file: str | Path) -> Path:
        """Save the picture as it stands, with any pinned curves. No other work is overwritten.

        Parameters
        ----------
        file : str or Path
            A name that ends in .png, .svg or .pdf.

        Returns
        -------
        Path
            The file that was written.

        Examples
        --------
        >>> spm.explore.first_fishery(quota=105).save("quota.svg").name
        'quota.svg'
        """
        pictures = list(self._pictures().values())
        if not pictures:
            raise InputError(self._no_picture)
        return saving.save_picture(pictures[0], file)

    def _pictures(self) -> Mapping[str, saving.Drawable]:
        """The pictures on show, by the names that their files will have, without an ending."""
        raise NotImplementedError

    def _still(self) -> tuple[Image.Image, str] | None:
        """The picture for readers who have no kernel, and a sentence about it, if there is one."""
        raise NotImplementedError

    def _button(self, label: str, action: Callable[[], None], **look: str) -> Any:
        button = widgets.Button(description=label, layout={"width": "auto"}, **look)
        button.on_click(lambda _: self._guarded(action))
        self.buttons[label] = button
        return button

    def _save_button(self) -> Any:
        tooltip = "The picture, or its code"
        return self._button("Save", self._toggle_downloads, icon="download", tooltip=tooltip)

    def _toggle_downloads(self) -> None:
        if self.downloads.value:
            self._close_downloads()
        else:
            self.downloads.value = saving.offer_several(self._pictures(), self.code, self._note())

    def _note(self) -> str:
        """Any advice that Save should give beside the line of Python."""
        return ""

    def _close_downloads(self) -> None:
        """The links hold the picture itself, so they must go whenever it changes."""
        self.downloads.value = ""

    def _guarded(self, action: Callable[[], None]) -> None:
        """Run `action`. JupyterLab hides an exception in a callback, so show it in the widget."""
        try:
            action()
        except InputError as problem:
            self._say(str(problem), "limit")
        except Exception as error:
            self.error = error
            text = f"Something went wrong: {type(error).__name__}: {error}. {self._remedy}"
            self._say(text.strip(), "catch")
            raise

    def _say(self, text: str, role: Role, /) -> None:
        """Put `text` in the notice, in the colour that pictures give to `role`."""
        self.message.value = notice(text, COLOURS[role])

    def _repr_mimebundle_(self, **_options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, with a PNG beside it for readers who have no kernel."""
        live, still = live_view(self), self._still()
        if still is None:
            return live, {}
        pixels, sentence = still
        name = repr(self)
        if not name.endswith("?"):
            name += "."
        png, metadata = png_bundle(pixels, f"{name} {sentence}")
        return {**live, **png}, metadata


class LivePicture(widgets.Image):  # type: ignore[misc]
    """The picture of an explorer or of the game, which is replaced at every frame."""

    def __init__(self) -> None:
        super().__init__(format="jpeg", layout={"max_width": "100%", "margin": "0"})
        self._sharpening: asyncio.TimerHandle | None = None

    def show(self, pixels: Image.Image, moving: bool = False) -> None:
        """Send a frame to the browser.

        While a slider is `moving`, the frame has a quarter of the pixels, which are quicker to send
        and to decode. The whole of it follows if no other frame comes within `SHARPEN_AFTER`.
        """
        if self._sharpening:
            self._sharpening.cancel()
        self._sharpening = later(SHARPEN_AFTER, lambda: self.show(pixels)) if moving else None
        # With an odd number of rows, the two would differ in shape and the page would tremble.
        box = (0, 0, pixels.width, pixels.height - pixels.height % DENSITY)
        self.value = jpeg(pixels.reduce(DENSITY, box) if self._sharpening else pixels.crop(box))
        width = pixels.width // DENSITY
        self.layout.width, self.layout.min_width = f"{width}px", f"{round(LEAST_SCALE * width)}px"


def heading(title: str) -> str:
    """A title as HTML."""
    return f'<b style="font-size:1.15em">{escape(title)}</b>'


def grid(controls: Sequence[Any], least_width: str = "15em") -> Any:
    """Controls in as many columns as the window has room for."""
    layout = {
        "grid_template_columns": f"repeat(auto-fill, minmax(min(100%, {least_width}), 1fr))",
        "grid_gap": "2px 16px",
        "align_items": "flex-end",
    }
    return widgets.GridBox(list(controls), layout=layout)


def row(*children: Any) -> Any:
    """Widgets side by side, running on to another line if need be."""
    return widgets.HBox(children, layout={"flex_flow": "row wrap"})


def reveal(widget: Any, shown: object) -> None:
    """Show a widget if `shown` is true, and otherwise hide it."""
    widget.layout.display = None if shown else "none"
