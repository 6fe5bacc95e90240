"""Choices: what the user tells the reader where it cannot guess."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from spmlab.common.errors import InputError, instance, number, one_of, quote, suggestion
from spmlab.data.machinery.grid import spelling
from spmlab.data.stock import IGNORED

Names: TypeAlias = str | Sequence[str]

ERRORS = ("se", "cv", "absolute se")
ROLES = ("year", "catch", "index", "effort", *ERRORS, "stock", IGNORED)
CATCHES_ALONE = "To use the catches alone, give index=[]."


class ReadError(InputError):
    """A fault in a file. `remedy` is the keyword of `read` that may put it right, or ""."""

    def __init__(self, message: str, remedy: str = "") -> None:
        super().__init__(message)
        self.remedy = remedy


@dataclass(frozen=True)
class Choices:
    """The keyword arguments of `read`, which describes them."""

    sheet: Names | None = None
    stock: str | None = None
    year: Names | None = None
    catch: Names | None = None
    index: Names | None = None
    effort: Names | None = None
    se: Names | None = None
    cv: Names | None = None
    roles: Mapping[str, str] | None = None
    years: tuple[int | None, int | None] | None = None
    missing: str | float | Sequence[str | float] | None = None
    assume_se: float | None = None
    sum_to_years: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    name: str | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            one_of("decimal", str(self.decimal), (".", ","))
        if self.assume_se is not None:
            number("assume_se", self.assume_se, above=0)
        if self.roles is not None:
            kind: Any = Mapping
            for role in instance("roles", self.roles, kind, "{'Tonnes': 'catch'}").values():
                one_of("A role", str(role), ROLES)
        ends = (None, None) if self.years is None else self.years
        if not (
            isinstance(ends, list | tuple)
            and len(ends) == 2
            and all(end is None or hasattr(end, "__index__") for end in ends)
        ):
            raise InputError(f"years is {quote(ends)}. Give the first and last, as (1970, 2020).")

    @property
    def no_index(self) -> bool:
        """Whether the user has asked for the catches alone, with index=[]."""
        return self.index is not None and not listed(self.index)

    def given(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}

    def changed(self, changes: Mapping[str, Any]) -> "Choices":
        for key in changes:
            one_of("The keyword", key, [field.name for field in fields(self)])
        # Lists and dicts are copied, so that the user's later changes cannot reach them.
        kept = {k: v.copy() if isinstance(v, list | dict) else v for k, v in changes.items()}
        return Choices(**{**self.given(), **kept})


def listed(value: Any) -> list[str]:
    """One name or several, as a list of text."""
    if value is None:
        return []
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return [
        spelling(v) if isinstance(v, float) else str(v) for v in (value if several else [value])
    ]


def some(names: Iterable[str], most: int = 12) -> str:
    """Names for a message, cut short if there are many."""
    shown = [repr(name[:60]) for name in names]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def spans(years: Collection[int]) -> str:
    """Years as "1980-1984, 1990"."""
    starts = sorted(year for year in years if year - 1 not in years)
    ends = sorted(year for year in years if year + 1 not in years)
    return ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))


def pick(what: str, wanted: str, options: Sequence[str]) -> str:
    """The option that the user means, in whatever letter case."""
    alike = [option for option in options if option.casefold() == wanted.strip().casefold()]
    if wanted in options or len(alike) == 1:
        return wanted if wanted in options else alike[0]
    remedy = f"Choose from {some(options)}." if options else "Leave that keyword out."
    raise InputError(f"There is no {what} {quote(wanted)}.{suggestion(wanted, options)} {remedy}")
