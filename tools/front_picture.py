"""Make the README's picture: an explorer in JupyterLab, beside the top of a report.

python -m tools.front_picture
"""

import io
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

import spmlab as spm
from tests.browser.lab import open_lab, run_all, settle, write_notebook

PICTURE = Path(__file__).parents[1] / "docs" / "front.png"
GAP = 24  # pixels


def main():
    with tempfile.TemporaryDirectory() as scratch:
        notebook, report = Path(scratch, "front.ipynb"), Path(scratch, "hake.html")
        write_notebook(notebook, "import spmlab as spm\nspm.explore.quota_risk(process_error=0.1)")
        spm.report(spm.assess(spm.load("namibian_hake"), seed=1, progress=False), report)
        with open_lab(scratch, [notebook]) as lab, lab.notebook(notebook.name) as page:
            run_all(page)
            settle(page)
            left = Image.open(io.BytesIO(page.locator(".spmlab-explorer").screenshot()))
            reader = lab.browser.new_page(viewport={"width": 800, "height": left.height})
            reader.goto(report.as_uri())
            right = Image.open(io.BytesIO(reader.screenshot()))
    both = Image.new("RGB", (left.width + right.width + 3 * GAP, left.height + 2 * GAP), "white")
    both.paste(left, (GAP, GAP))
    both.paste(ImageOps.expand(right, 1, "grey"), (left.width + 2 * GAP, GAP))
    both.save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
