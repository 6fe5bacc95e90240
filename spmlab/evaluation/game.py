"""The management game: set quotas for a hidden stock, then compare with harvest rules."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from spmlab.common.arrays import Array, frozen
from spmlab.common.display import Result, Table
from spmlab.common.errors import InputError, generator, non_negative, number, one_of, whole_number
from spmlab.data import Stock
from spmlab.evaluation import game_score
from spmlab.evaluation.closed_loop import ClosedLoop
from spmlab.evaluation.operating_model import OperatingRuns, Survey
from spmlab.evaluation.procedures import ConstantCatch, ModelRule, OwnProcedure, Procedure, tac_of
from spmlab.evaluation.records import Records
from spmlab.evaluation.true_stocks import ProductionStocks, known_stock
from spmlab.fitting import Fit, fit_many
from spmlab.model import Production
from spmlab.model.curve import peak, surplus
from spmlab.risk.futures import Errors, Futures
from spmlab.risk.policies import FishingRate, HockeyStick, PerceivedStock, Policy
from spmlab.risk.projection import Projection, follow

PAST, TERM = 15, 20  # years before the player takes over, and years in charge
PROCESS_ERROR, CPUE_ERROR = 0.08, 0.2  # standard deviations of logs
TRUE_R, TRUE_K = (0.25, 0.6), (4_000, 40_000)
BELIEVED_R = (0.1, 1.0)  # what the assessment takes as known from similar species
MAX_SEED = 999_999
YOU, PERFECT = "you", "perfect knowledge"


class _FittedMSY(Policy):
    """The catch is the estimate of MSY."""

    by = "catch"

    def advise(self, seen: PerceivedStock) -> Array:
        return seen.fmsy * seen.bmsy_over_K * seen.K


class _SameCatch(ConstantCatch):
    """The last catch before the player took over. Called with a Fit, it gives that quota."""

    def __call__(self, fit: Fit) -> float:
        return float(fit.stock.catch[PAST - 1])


class _FittedRule(ModelRule):
    """A harvest rule on the latest assessment. Called with a Fit, it gives that year's quota."""

    def __call__(self, fit: Fit) -> float:
        depletion, K = np.array(fit.depletion), np.array(fit.K)
        step, year = len(fit.stock.year) - PAST, int(fit.stock.year[-1]) + 1
        seen = PerceivedStock(step, year, depletion, K, fit.fmsy, peak(fit.n))
        return float(tac_of(self.rule, seen))


# Each turns the latest Fit into a quota, and so sees no more than the player does. Any such
# function may be added. These four are also Procedures, which the closed loop refits more quickly.
RULES: dict[str, Callable[[Fit], float]] = {
    "same catch as before": _SameCatch(),
    "fitted MSY": _FittedRule(_FittedMSY(), r=BELIEVED_R),
    "fitted Fmsy": _FittedRule(FishingRate("Fmsy"), r=BELIEVED_R),
    "hockey stick": _FittedRule(HockeyStick("Fmsy"), r=BELIEVED_R),
}


def _assess(stocks: Iterable[Stock]) -> list[Fit]:
    return fit_many(stocks, bounds={"r": BELIEVED_R}, check_initial=False)


def _as_procedure(rule: Callable[[Fit], float]) -> Procedure:
    """A rule for the closed loop. A plain function is given a new Fit every year."""
    if isinstance(rule, Procedure):
        return rule
    return OwnProcedure(lambda stock: rule(_assess([stock])[0]))


class _Escapement(Policy):
    """Constant escapement: the catch that would leave Bmsy at the end of the year, or else 0."""

    by = "catch"
    label = PERFECT

    def __init__(self, curve: Production) -> None:
        self.curve = curve

    def advise(self, seen: PerceivedStock) -> Array:
        x, r, n = seen.depletion, self.curve.r, self.curve.n
        return seen.K * np.maximum(x + surplus(x, r, n) - peak(n), 0)


class World:
    """A hidden Schaefer stock, its past, and all its future random errors, fixed by the seed."""

    def __init__(self, seed: int) -> None:
        biology, for_past, for_future, survey = generator(seed).spawn(4)
        # Each is uniform on a log scale.
        r, K, unfished_cpue = (
            np.exp(biology.uniform(np.log(low), np.log(high)))
            for low, high in (TRUE_R, TRUE_K, (1, 10))
        )
        self.curve = Production.from_r(r, K)
        # F rises to well above Fmsy, and in the last two years falls to 1.3 Fmsy.
        most = biology.uniform(1.4, 1.9)
        turning_years = [0, PAST - 6, PAST - 3, PAST - 1]
        f_over_fmsy = np.interp(range(PAST), turning_years, [0.2, most, most, 1.3])
        history = FishingRate(self.curve.fmsy * f_over_fmsy)
        self.past = follow(self._futures(1.0, PAST, for_past), history)
        self.futures = self._futures(self.past.depletion[0, -1], TERM, for_future)
        # CPUE is of the biomass at the start of the year.
        catchability = unfished_cpue * survey.lognormal(0, CPUE_ERROR, (PAST + TERM, 1))
        self.cpue_per_tonne = catchability[:, 0] / K
        cpue = catchability[:PAST, 0] * self.past.depletion[0, :-1]
        seen = np.arange(1, PAST + 1), self.past.catch[0], cpue
        stock = Stock(*seen, name="Hidden stock", unit="t", index_unit="t per day")
        surveys = {"index": Survey(catchability[PAST:], power=1.0, share=0.0)}
        stocks = partial(ProductionStocks, self.futures)
        self.model = OperatingRuns(self.futures, stocks, Records.of(stock, runs=1), surveys)

    def _futures(self, start: float, years: int, random: np.random.Generator) -> Futures:
        truth = known_stock(self.curve, start, unit="t")
        return Futures.of(truth, years, Errors(process=PROCESS_ERROR), runs=1, seed=random)

    def _played(self, quotas: Sequence[float]) -> ClosedLoop:
        loop = ClosedLoop(self.model)
        for quota in non_negative("quotas", quotas):
            loop.fish(quota)
        return loop

    def fish(self, quotas: Sequence[float]) -> Projection:
        """The whole term, with no fishing once the quotas run out."""
        return self._played(quotas).projection(YOU)

    def observe(self, quotas: Sequence[float]) -> Stock:
        """The catches and CPUE up to the last of these quotas."""
        return self._played(quotas).records.stock(0)

    def survives(self, quotas: Sequence[float]) -> bool:
        """Whether any of the stock is left after these quotas."""
        return bool(self._played(quotas).living.size)

    def assess(self, histories: Sequence[Sequence[float]]) -> list[Fit]:
        """Schaefer's model, fitted to the data that result from each list of quotas."""
        return _assess(map(self.observe, histories))

    @cached_property
    def rivals(self) -> dict[str, Projection]:
        """The term of each rule, refitted to its own data every year, and of perfect knowledge."""
        terms = {}
        for name, rule in RULES.items():
            loop = ClosedLoop(self.model)
            loop.manage(_as_procedure(rule))
            terms[name] = loop.projection(name)
        return terms | {PERFECT: follow(self.futures, _Escapement(self.curve))}


@dataclass(frozen=True, repr=False, eq=False)
class Outcome(Result):
    """The end of a game: the truth, and each manager's term on the same random numbers.

    The managers are "you", the rules "same catch as before", "fitted MSY", "fitted Fmsy" and
    "hockey stick", and "perfect knowledge", which aims to leave the true Bmsy each year.
    Each rule refits the model to its own data every year.

    Attributes
    ----------
    seed : int
        The game's seed.
    curve : Production
        The true stock.
    past : Projection
        The 15 years before the player took over, as a single run.
    terms : dict of str to Projection
        Each manager's 20 years, as a single run.
    believed : array, shape (years played,)
        The biomass, in tonnes, that the player's fit showed at the start of each year.

    Examples
    --------
    >>> game = spm.Game(seed=6)
    >>> game.set_quota(1e6)  # more than there is, so the game ends
    >>> outcome = game.reveal()
    >>> round(outcome.score()), round(outcome.score("perfect knowledge"))
    (0, 101)
    """

    seed: int
    curve: Production
    past: Projection
    terms: Mapping[str, Projection]
    believed: Array

    def parts(self, manager: str = YOU) -> game_score.Score:
        """The three parts of a manager's score.

        `production` is the catch plus the change in biomass, per year, as a percentage of the true
        MSY. `kept` is 1 if the stock never fell below 0.3 K, and `left` is 1 if it ended at 0.4 K
        or more. Each falls in a straight line to 0 at half of that level. To let a depleted stock
        rebuild, the level for `kept` after t years is the greater of 0.03 t K and 0.8 of the
        highest biomass so far, for as long as that is below 0.3 K.

        Parameters
        ----------
        manager : str, default "you"
            A name in `terms`.

        Returns
        -------
        Score
            The named tuple (production, kept, left).

        Examples
        --------
        >>> game = spm.Game(seed=6)
        >>> game.set_quota(1e6)  # more than there is
        >>> game.reveal().parts().left
        0.0
        """
        term = self.terms[one_of("The manager", manager, self.terms)]
        return game_score.score(self.curve, term.biomass[0], term.catch[0])

    def score(self, manager: str = YOU) -> float:
        """The product of the three `parts`. A stock held at Bmsy scores about 100.

        Parameters
        ----------
        manager : str, default "you"
            A name in `terms`.

        Returns
        -------
        float
            At least 0.

        Examples
        --------
        >>> game = spm.Game(seed=6)
        >>> game.set_quota(1e6)  # more than there is
        >>> game.reveal().score()
        0.0
        """
        return self.parts(manager).total

    def _table(self) -> Table:
        rows = [
            (
                name,
                round(self.score(name)),
                round(term.mean_catch()),
                round(100 * term.catch_variability()),
                round(float(term.depletion[0, 1:].min()), 2),
                round(float(term.depletion[0, -1]), 2),
            )
            for name, term in self.terms.items()
        ]
        columns = ("manager", "score", "catch (t/yr)", "AAV (%)", "lowest B/K", "last B/K")
        note = (
            "The score is the catch plus the change in the stock, per year, as a % of true MSY. "
            f"It is cut if the stock falls below {game_score.KEEP_ABOVE} K, or ends below "
            f"{game_score.LEAVE_ABOVE} K, and is 0 at half of either. A stock inherited below "
            f"{game_score.KEEP_ABOVE} K may take {game_score.REBUILDING_YEARS} years to rebuild. "
            "AAV is the average annual variation in catch."
        )
        return Table(f"Stock {self.seed}: {TERM} years, same random errors", columns, rows, note)


class Game:
    """Twenty years in charge of a simulated stock whose truth is hidden.

    Read `stock` and `fit`, and call `set_quota` until the game is `over`. Then `reveal` the truth.

    The stock follows Schaefer's model in annual steps, and has been fished for 15 years. Its
    process error is 0.08 and the error of its CPUE is 0.2, as standard deviations of logs. The
    assessment fits Schaefer's model each year, with r bounded between 0.1 and 1.

    Parameters
    ----------
    seed : int or None, default 1
        From 0 to 999,999. One seed gives one stock and one set of errors. None picks a seed at
        random, which the attribute `seed` then holds.

    Examples
    --------
    >>> game = spm.Game(seed=6)
    >>> game.set_quota(0.8 * game.fit.msy)
    >>> game
    Game: stock 6, year 17
    """

    def __init__(self, seed: int | None = 1) -> None:
        chosen = secrets.randbelow(MAX_SEED + 1) if seed is None else seed
        self.seed = whole_number("seed", chosen, 0, MAX_SEED)
        self._world = World(self.seed)
        self._quotas: list[float] = []
        self._fits = self._world.assess([[]])

    @property
    def year(self) -> int:
        """The year that needs a quota."""
        return PAST + len(self._quotas) + 1

    @property
    def stock(self) -> Stock:
        """The catch and CPUE of every year so far."""
        return self._world.observe(self._quotas)

    @property
    def fit(self) -> Fit:
        """The latest assessment."""
        return self._fits[-1]

    @property
    def over(self) -> bool:
        """Whether the term has ended, or the stock is gone."""
        return len(self._quotas) == TERM or not self._world.survives(self._quotas)

    def set_quota(self, quota: float) -> None:
        """Fish for one year, and assess the stock again unless the game is then over.

        Parameters
        ----------
        quota : float
            In tonnes. The fleet takes it exactly, or takes the whole stock if that is less.

        Examples
        --------
        >>> game = spm.Game(seed=6)
        >>> game.set_quota(500)
        >>> round(game.stock.catch[-1])
        500
        """
        if self.over:
            raise InputError("The game is over. Reveal the truth, or start a new game.")
        self._quotas.append(number(f"The quota for year {self.year}", quota, at_least=0))
        if not self.over:
            self._fits += self._world.assess([self._quotas])

    def reveal(self) -> Outcome:
        """Show the truth and the scores, once the game is over.

        Returns
        -------
        Outcome

        Examples
        --------
        >>> game = spm.Game(seed=6)
        >>> game.set_quota(1e6)  # more than there is, so the game ends
        >>> game.reveal().seed
        6
        """
        if not self.over:
            raise InputError(
                f"The truth stays hidden until year {PAST + TERM} is fished. "
                f"Set a quota for year {self.year}."
            )
        world, believed = self._world, frozen([fit.biomass[-1] for fit in self._fits])
        terms = {YOU: world.fish(self._quotas), **world.rivals}
        return Outcome(self.seed, world.curve, world.past, terms, believed)

    def __repr__(self) -> str:
        return f"Game: stock {self.seed}, {'over' if self.over else f'year {self.year}'}"
