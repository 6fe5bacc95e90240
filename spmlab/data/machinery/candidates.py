"""Choosing among the columns that could be the catch, or the index.

A heading that is only partly understood never displaces one that is understood in full.
"""

import itertools
from collections.abc import Mapping, Sequence

from spmlab.data.machinery import headings
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.headings import is_bare, is_exact, is_sure_index, is_tidy, words
from spmlab.data.machinery.number_patterns import (
    ByYear,
    Figures,
    in_proportion,
    is_interval,
    is_smooth_beside,
    parts_of,
)

# The meanings of columns that may be parts of a catch. "Discards" and "trawl" have none.
WEIGHTS = ("catch", "weight", "")
_MOST_RIVALS = 60  # comparing more would be slow


def choose_catches(meanings: Mapping[Column, str], figures: Figures, fleets: bool) -> list[Column]:
    """One column, or several that the user must settle. In a file of `fleets` they are added."""
    catches, weights = having(meanings, "catch"), having(meanings, "weight")
    if _filled(catches + weights):
        catches, weights = _filled(catches), _filled(weights)
    if not _exact(catches):
        catches = _exact(weights) or catches or weights
    if not catches:
        return _saying(headings.CATCH, having(meanings, "value"))
    amounts = having(meanings, *WEIGHTS)
    totals = _saying(headings.TOTAL, catches)
    named = _exact(_saying(headings.TOTAL, amounts)) + totals
    named += _exact(_saying(headings.CATCH, catches))
    for whole in (named + catches)[:_MOST_RIVALS]:
        parts = parts_of(whole, amounts, figures)
        if len(parts) > 1 and {whole, *parts}.issuperset(catches):
            # Among fixed shares of a catch, such as 20%, 30% and 50%, one may be a sum by chance.
            by_chance = whole not in named and in_proportion(figures[whole], figures[parts[0]])
            if not by_chance:
                return [whole]
    if _exact(catches):
        catches = [c for c in catches if c not in totals or is_exact(c.heading)]
        totals = _exact(totals)
    plain = [c for c in _saying(frozenset({"catch", "catches"}), catches) if is_bare(c.heading)]
    return totals or (catches if fleets else plain or catches)


def choose_indices(
    meanings: Mapping[Column, str], figures: Figures, catches: Sequence[Column]
) -> tuple[list[Column], list[Column]]:
    """The indices, and the columns of effort that are needed for want of an index."""
    biomass = having(meanings, "biomass")
    indices = having(meanings, "index") + [c for c in biomass if is_bare(c.heading)]
    if not _filled(indices):
        named = {" ".join(words(column.heading)): column for column in _filled(biomass)}
        best = [named[heading] for heading in headings.ASSESSED if heading in named][:1]
        indices = best or indices or biomass
    efforts = _exact(having(meanings, "effort")) or having(meanings, "effort")
    efforts = _saying(frozenset({"effort"}), efforts) or efforts
    firm = [c for c in indices if is_sure_index(c.heading)]
    if not firm and _filled(_exact(efforts)):
        return [], efforts
    if _filled(indices):
        rivals = indices[:_MOST_RIVALS]
        observed = [figures[column] for column in rivals]
        for catch, effort in itertools.product(catches[:1], efforts[:1]):
            spent = figures[effort]
            observed.append({y: c / spent[y] for y, c in figures[catch].items() if spent.get(y)})
        worked_out = _interval_ends(rivals, figures) + _model_output(rivals, figures, observed)
        indices = [column for column in indices if column not in worked_out]
        return indices, [] if indices else efforts
    if efforts:
        return indices, efforts
    return indices or having(meanings, "rate"), []


def _interval_ends(indices: Sequence[Column], figures: Figures) -> list[Column]:
    """The columns that bracket a neighbour, and whose headings allow that they are its limits."""
    found: list[Column] = []
    for first in range(len(indices) - 2):
        trio = indices[first : first + 3]
        if all(column.heading.startswith("index_") for column in trio):
            continue  # a saved Stock must read back whole, so the audit warns of these instead
        for low, middle, high in itertools.permutations(trio):
            extend = all(
                set(words(middle.heading)) < set(words(end.heading)) and not is_tidy(end.heading)
                for end in (low, high)
            )
            likely = extend or _saying(headings.WORKED_OUT, [high])
            if likely and is_interval(figures[low], figures[middle], figures[high]):
                found += [low, high]
    return found


def _model_output(
    indices: Sequence[Column], figures: Figures, observed: Sequence[ByYear]
) -> list[Column]:
    """The columns headed as biomass or an estimate that lack the noise of what was observed."""
    named = _saying(headings.ESTIMATE | headings.BIOMASS | {"bt"}, indices)
    surveys = _saying(headings.SURVEY, indices)
    return [
        column
        for column in named
        if column not in surveys
        and not column.heading.startswith("index_")
        and is_smooth_beside(figures[column], observed)
    ]


def having(meanings: Mapping[Column, str], *wanted: str) -> list[Column]:
    """The columns whose headings have any of the meanings wanted."""
    return [column for column in meanings if meanings[column] in wanted]


def _filled(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.filled(1)]


def _saying(vocabulary: frozenset[str], columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if vocabulary.intersection(words(column.heading))]


def _exact(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if is_exact(column.heading)]
