"""The workbench's upload button.

ipywidgets sends an upload as one message, and Jupyter closes the connection at any message over
10 MB. It also ignores a file that is chosen twice. So upload.js takes over the button's click. It
sends the names and sizes of the files, and then their bytes in pieces, through a hidden text box.
"""

import base64
import io
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from spmlab.data.machinery.grid import MAX_BYTES
from spmlab.widgets.browser import script

SCRIPT = script(Path(__file__).with_name("upload.js"))


class Uploader(widgets.HBox):  # type: ignore[misc]
    """A button that passes each upload to `on_files`, or a sentence to `on_problem`."""

    def __init__(
        self, on_files: Callable[[list[tuple[str, bytes]]], None], on_problem: Callable[[str], None]
    ) -> None:
        self._on_files, self._on_problem = on_files, on_problem
        self._expected: list[tuple[str, int]] = []  # the name and size of each file on its way
        self._received = io.BytesIO()
        self.button = widgets.FileUpload(
            multiple=True, description="Upload files", layout={"width": "100%"}
        )
        self.button.observe(self._sent_whole, "value")
        self._channel = widgets.Text(layout={"display": "none"})
        self._channel.observe(self._message, "value")
        hidden_script = widgets.HTML(SCRIPT, layout={"display": "none"})
        super().__init__([self.button, self._channel, hidden_script])
        self.add_class("spmlab-uploader")

    def _sent_whole(self, change: Any) -> None:
        """A program may set the button's value itself."""
        if change.new:
            self._on_files([(file["name"], bytes(file["content"])) for file in change.new])

    def _message(self, change: Any) -> None:
        message = json.loads(change.new)
        more = self._begin(message["files"]) if "files" in message else self._add(message["piece"])
        self._channel.placeholder = f"{message['id']} {'more' if more else 'done'}"

    def _begin(self, files: list[tuple[str, int]]) -> bool:
        """Get ready for these files, and say whether their bytes are wanted."""
        self._expected, self._received = files, io.BytesIO()
        if self._size <= MAX_BYTES:
            return True
        megabytes = math.ceil(self._size / 10**5) / 10  # rounded up, so never the limit itself
        subject = f"{files[0][0]} is" if len(files) == 1 else f"The {len(files)} files together are"
        self._on_problem(
            f"{subject} {megabytes:g} MB, and an upload may be up to "
            f"{MAX_BYTES // 10**6} MB. Save the yearly catches and indices of your stock alone, "
            "as a CSV file, and upload that."
        )
        return False

    def _add(self, piece: str | None) -> bool:
        """Take the next piece, and say whether more are wanted."""
        if piece is None:
            self._on_problem(
                "The browser could not read the upload. Close the file, and try again."
            )
            return False
        self._received.write(base64.b64decode(piece))
        if self._received.tell() < self._size:
            return True
        whole, self._received = self._received, io.BytesIO()
        whole.seek(0)
        self._on_files([(name, whole.read(size)) for name, size in self._expected])
        return False

    @property
    def _size(self) -> int:
        return sum(size for _, size in self._expected)
