"""The made-up stock that every file in files/ spells in its own way."""

import io
from pathlib import Path

import numpy as np
import openpyxl

FILES = Path(__file__).parent / "files"
# Another made-up stock, beside columns that are easily taken for what they are not.
MISLEADING = Path(__file__).parent / "misleading"
# That stock again, as other tools and people lay it out.
LAYOUTS = Path(__file__).parent / "layouts"
ALTERNATIVES = [MISLEADING / "alternatives" / name for name in ("catch.csv", "cpue.csv")]

YEARS = list(range(1995, 2005))
CATCH = [800, 1250, 2400, 3125, 3600, 2750, 1500, 1000, 0, 1200]
INDEX = [2.0, 1.875, 1.6, 1.25, np.nan, 0.64, 0.625, 0.8, 1.05, 1.5]


def assert_is_the_sample(stock):
    assert stock.year.tolist() == YEARS
    assert stock.catch.tolist() == CATCH
    np.testing.assert_array_equal(next(iter(stock.indices.values())), INDEX)


def lines(text):
    """A small text file, written on one line with " / " between its rows."""
    return text.replace(" / ", "\n") + "\n"


def xlsx(**sheets):
    """An upload of a workbook. A sheet is a list of rows, or a dict of cells by address."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        if isinstance(content, dict):
            for address, value in content.items():
                sheet[address] = value
        else:
            for row in content:
                sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return "book.xlsx", saved.getvalue()


def cautions(stock):
    return {caution.name: str(caution) for caution in stock.warnings}
