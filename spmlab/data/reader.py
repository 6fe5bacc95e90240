"""read: a Stock from the files that people have."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from spmlab.data.inspection import examine
from spmlab.data.machinery.choices import Choices, Names
from spmlab.data.stock import Stock


def read(
    source: Any,
    *,
    sheet: Names | None = None,
    stock: str | None = None,
    year: Names | None = None,
    catch: Names | None = None,
    index: Names | None = None,
    effort: Names | None = None,
    se: Names | None = None,
    cv: Names | None = None,
    roles: Mapping[str, str] | None = None,
    years: tuple[int | None, int | None] | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    assume_se: float | None = None,
    sum_to_years: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
    unit: str | None = None,
) -> Stock:
    r"""Read catches and indices of abundance from a file.

    It reads text, workbooks (xlsx, xls and ods), R data (rda, RData and rds), and the files of
    JABBA, SPiCT, ASPIC 5, CMSY and openMSE. The data need a year and a catch for each year, and
    usually have an index or the fishing effort.
    The reader guesses each column's role from its heading and numbers, so no keyword is needed
    unless it asks for one or guesses wrongly.

    Parameters
    ----------
    source : path, str, DataFrame, upload or list
        A file's path or https address, a pasted table, a DataFrame, the `value` of an upload
        widget, or `(file name, bytes)`. Several in a list are joined by year.
    sheet : str or list of str, optional
        Which sheet or sheets of a workbook to read.
    stock : str, optional
        Which stock to read from a file of many.
    year, catch, index, effort, se, cv : str or list of str, optional
        The heading of each column with that role, in place of the guess. Several catches are
        added up. Effort gives the index catch / effort. `se` is the standard error of ln(index),
        and a `cv` is converted to one by se = sqrt(ln(1 + cv^2)). `index=[]` reads the catches
        alone. Without it, a Stock has no index only if nothing in the file could be one.
    roles : dict, optional
        Corrections to single columns, such as `{"Tonnes": "catch", "Survey": "ignored"}`.
        `spm.ROLES` lists the roles.
    years : (int, int), optional
        The first and last year to read. None leaves an end open.
    missing : str, float or list, optional
        Further codes for a missing index, effort or standard error, such as 0 or -1.
    assume_se : float, optional
        The standard error or CV to use where the file's is 0 or missing, in the file's own terms.
    sum_to_years : bool, optional
        Whether to turn several rows a year, such as quarters or months, into one. Catch and effort
        are added up, and an index and its standard error are averaged.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers leave a doubt.
    encoding : str, optional
        The code page of a text file, such as "cp1250".
    name, unit : str, optional
        The name of the stock and the unit of its catch. Nothing is converted.

    Returns
    -------
    Stock
        It shows which column was taken for what, and its `warnings` say what was left out.

    Raises
    ------
    InputError
        If the file has a fault or leaves a doubt. The message gives the remedy.

    Examples
    --------
    >>> table = "Year,Landings (t),CPUE\n2001,120,1.5\n2002,150,1.3\n2003,140,1.2"
    >>> stock = spm.read(table)  # or spm.read("cod.xlsx")
    >>> print(stock.catch, stock.unit)
    [120. 150. 140.] t
    """
    keywords = dict(locals())  # Choices has a field for each keyword
    del keywords["source"]
    return examine(source, Choices(**keywords)).read()
