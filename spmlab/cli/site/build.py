"""Gathering the lessons, the manual and the reference, and running Sphinx on them."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from spmlab.cli.site.reference import reference_pages
from spmlab.common.errors import InputError
from spmlab.common.folders import IN_CHECKOUT, LESSONS, numbered_lessons

MARKER = ".spmlab-site"
TOOLS = ("myst_nb", "furo", "sphinx-mathjax-offline")
TOP_PAGES = ("CONTRIBUTING.md", "CHANGELOG.md")

SETTINGS = {
    "project": "spmlab",
    "language": "en_GB",
    # MathJax is copied into the site, which then needs no network.
    "extensions": [
        "myst_nb",
        "sphinx-mathjax-offline",
        "sphinx.ext.autodoc",
        "sphinx.ext.napoleon",
    ],
    "autodoc_typehints": "none",  # they would bury the defaults; the docstrings give the types
    # Types stay plain text, or Sphinx would take "years" in "shape (years,)" for a name to link to.
    "napoleon_custom_sections": [("Attributes", "params_style")],
    "napoleon_use_param": False,
    "napoleon_use_rtype": False,
    "default_role": "code",  # of text between single backticks
    "nb_execution_mode": "off",  # the lessons are stored with their outputs
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 4,
    "smartquotes": False,
    "suppress_warnings": ["misc.highlighting_failure"],  # such a block is shown as plain text
    "toc_object_entries_show_parents": "hide",
    "html_theme": "furo",
    "html_title": "spmlab",
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_static_path": ["static"],
    "html_css_files": ["course.css"],
}

WELCOME = """\
# spmlab

A hands-on course in surplus production models for fisheries.

This is the course to read. Its explorers are pictures here, and its exercises do not mark
themselves. To move the sliders, open the same lessons in JupyterLab with the `spmlab` command.
"""


def build_site(folder: Path) -> list[str]:
    """Build the site in `folder`. Returns Sphinx's warnings, such as a link that leads nowhere."""
    missing = [tool for tool in TOOLS if importlib.util.find_spec(tool) is None]
    if missing:
        raise InputError(
            f'The site needs {missing[0]}. In a clone of spmlab, run: pip install -e ".[site]"'
        )
    try:
        _claim(folder)
        with tempfile.TemporaryDirectory() as scratch:
            source, pages = Path(scratch, "source").resolve(), Path(scratch, "pages")
            _gather(source)
            warnings = _run_sphinx(source, pages)
            shutil.copytree(pages, folder, dirs_exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The site cannot be written to {folder} ({error.strerror or 'copying failed'}). "
            "Name a folder that you can write to."
        ) from None
    return warnings


def _claim(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / MARKER).exists() and any(folder.iterdir()):
        raise InputError(f"{folder} holds other files. Name a new or an empty folder.")
    (folder / MARKER).touch()
    (folder / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with _


def _gather(source: Path) -> None:
    """Lay the pages out as in the repository, so that their links to each other hold."""
    parts = {
        "Lessons": _copy_lessons(source / "lessons"),
        "Manual": _copy_manual(LESSONS.parent, source) if IN_CHECKOUT else [],
        "Reference": [],
    }
    (source / "static").mkdir()
    shutil.copy(Path(__file__).with_name("course.css"), source / "static")
    (source / "reference").mkdir()
    for name, text in reference_pages().items():
        (source / "reference" / f"{name}.rst").write_text(text, encoding="utf-8")
        parts["Reference"].append(f"reference/{name}")
    contents = [
        "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *names, "```\n"])
        for caption, names in parts.items()
        if names
    ]
    (source / "index.md").write_text("\n".join([WELCOME, *contents]), encoding="utf-8")
    (source / "conf.py").write_text(f"globals().update({SETTINGS!a})\n")


def _copy_lessons(folder: Path) -> list[str]:
    folder.mkdir(parents=True)
    lessons = numbered_lessons(LESSONS)
    for lesson in lessons:
        text = with_myst_anchors(lesson.read_text(encoding="utf-8"))
        (folder / lesson.name).write_text(text, encoding="utf-8")
    return [f"{folder.name}/{lesson.stem}" for lesson in lessons]


def with_myst_anchors(text: str) -> str:
    """JupyterLab links to a heading with its capitals and punctuation, and MyST without them."""
    return re.sub(
        r"(\]\((?:\w+\.ipynb)?#)([^)\s\\]+)(?=\))",
        lambda link: link[1] + re.sub(r"[^\w-]", "", link[2].lower()),
        text,
    )


def _copy_manual(root: Path, source: Path) -> list[str]:
    """Copy the manual's pages and what they link to. A file that is no page becomes a download."""
    files = sorted(root.glob("docs/*.md"))
    files += [root / name for name in TOP_PAGES if (root / name).is_file()]
    pages = []
    for file in files:
        copy = source / file.relative_to(root)
        if copy.exists():  # a lesson, whose links are already respelt
            continue
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
        if file.suffix == ".md":
            pages.append(file.relative_to(root).with_suffix("").as_posix())
            for link in re.findall(r"\]\(([^)#:\s]+)[)#]", file.read_text(encoding="utf-8")):
                target = (file.parent / link).resolve()
                if target.is_file() and target.is_relative_to(root) and target not in files:
                    files.append(target)
    return pages


def _run_sphinx(source: Path, pages: Path) -> list[str]:
    options = ["--quiet", "--no-color", "--doctree-dir", str(source.with_name("doctrees"))]
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", "sphinx", *options, str(source), str(pages)],
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    said = done.stderr.replace(f"{source}{os.sep}", "")
    if done.returncode:
        print(said, file=sys.stderr)
        raise InputError("Sphinx stopped. Its message, above, names the page to mend.")
    return said.splitlines()
