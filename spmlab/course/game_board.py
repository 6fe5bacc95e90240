"""The management game's form: a quota box and a few buttons over `spm.Game`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import ipywidgets as widgets
import numpy as np
from PIL import Image

from spmlab.common.errors import InputError, quote
from spmlab.evaluation.game import PAST, PERFECT, RULES, TERM, YOU, Game, Outcome
from spmlab.plot import Panel
from spmlab.plot.game import evidence_panels, truth_panels
from spmlab.plot.machinery.canvas import Canvas
from spmlab.widgets.browser import announced
from spmlab.widgets.declaration import View, amount
from spmlab.widgets.entry import NumberBox
from spmlab.widgets.explorer import readout_html
from spmlab.widgets.shell import LivePicture, Shell, row

TITLE = "Twenty years in charge"
TABLE = "jp-RenderedHTMLCommon"  # so that the results look like any table in the notebook
REVEALING = "⏳ Your term is over. The other managers are taking their turns."
# A fit's own warnings advise refitting, which a player cannot do. These ones bear on a quota.
DOUBTS = {
    "flat_line": "The fit is no better than a flat line, so it says little about MSY.",
    "bound": "The fit is on a bound, so an assumption has set it and the data have not.",
    "ridge": "Very different stocks fit these data about as well.",
    "rival": "A quite different stock fits these data almost as well.",
    "collapse": "The fit says that the last catch left almost no fish.",
}


class GameBoard(Shell):
    """The form on which the management game is played. `spm.explore.game` makes one.

    Attributes
    ----------
    game : Game
        The game being played.
    view : View
        The current frame: the data and their fit, or the truth once the game is over.

    Examples
    --------
    >>> board = spm.explore.game(seed=6, quotas=[300])
    >>> board.game.year, board.code
    (17, 'spm.explore.game(seed=6, quotas=[300])')
    """

    _remedy = "Try New game."

    def __init__(self, seed: int | None, quotas: Iterable[float] = ()) -> None:
        self.game = _replayed(seed, quotas)
        super().__init__("spmlab-explorer spmlab-form spmlab-game", TITLE)
        box = {"style": {"description_width": "initial"}}
        self.quota = NumberBox(continuous_update=False, layout={"width": "19em"}, **box)
        self.seed = widgets.IntText(description="Stock number", layout={"width": "15em"}, **box)
        self.picture = LivePicture()
        self.readout = announced().add_class("spmlab-readout")
        one = self._button("Fish one year", lambda: self._fish(1), button_style="primary")
        five = self._button("Fish five years", lambda: self._fish(5))
        again = self._button("New game", lambda: self._begin(Game(self.seed.value)))
        # In a row of the class spmlab-submits, Enter presses the first button; see entry.js.
        turn = row(self.quota, one, five, self._save_button()).add_class("spmlab-submits")
        restart = row(self.seed, again).add_class("spmlab-submits")
        self.children = [
            self._heading,
            turn.add_class("spmlab-turn"),
            self.message,
            self.downloads,
            self.picture,
            self.readout,
            restart.add_class("spmlab-again"),
        ]
        self._begin(self.game)

    @property
    def code(self) -> str:
        """The line of Python that opens the same stock and replays the quotas so far."""
        arguments = f"seed={self.game.seed}"
        if self.game._quotas:
            quotas = ", ".join(repr(quota).removesuffix(".0") for quota in self.game._quotas)
            arguments += f", quotas=[{quotas}]"
        return f"spm.explore.game({arguments})"

    def _guarded(self, action: Callable[[], None]) -> None:
        self.message.value = ""  # a notice lasts until the next button is pressed
        super()._guarded(action)

    def _begin(self, game: Game) -> None:
        self.game, self.seed.value = game, game.seed
        self.quota.value = game._quotas[-1] if game._quotas else round(game.stock.catch[-1])
        self._draw()

    def _fish(self, years: int) -> None:
        # Clicks made while the kernel was busy can arrive after the last year.
        if self.game.over:
            return
        for _ in range(years):
            if not self.game.over:
                self.game.set_quota(self.quota.read())
        self._draw()

    def _draw(self) -> None:
        game, table = self.game, ""
        self._close_downloads()
        for control in (self.quota, self.buttons["Fish one year"], self.buttons["Fish five years"]):
            control.disabled = game.over
        if game.over:
            self.quota.description = "Last quota (t)"
            self.readout.value = readout_html(View([], {}, REVEALING), {})
            outcome = game.reveal()
            self.view, table = _verdict(outcome), outcome._repr_html_()
        else:
            self.quota.description = f"Quota for year {game.year} (t)"
            self.view = _briefing(game)
        # No canvas is kept: it holds 12 MB, and the picture changes only once a turn.
        self.picture.show(Canvas().render(self.view.panels))
        self.readout.value = f'{readout_html(self.view, {})}<div class="{TABLE}">{table}</div>'

    def _pictures(self) -> dict[str, Sequence[Panel]]:
        return {f"game_{self.game.seed}": self.view.panels}

    def _still(self) -> tuple[Image.Image, str]:
        return Canvas().render(self.view.panels), self.view.sentence

    def __repr__(self) -> str:
        return f"Game: {TITLE}"


def _replayed(seed: int | None, quotas: Iterable[float]) -> Game:
    if isinstance(quotas, str) or not np.iterable(quotas):
        raise InputError(f"quotas is {quote(quotas)}. Give a list, such as [300, 300, 450].")
    game = Game(seed)
    for played, quota in enumerate(quotas):
        if game.over:
            raise InputError(
                f"quotas goes on after the game ends in year {PAST + played}. "
                f"Give no more than the first {played}."
            )
        game.set_quota(quota)
    return game


def _briefing(game: Game) -> View:
    """What the player sees before setting a quota: the data and their fit, and no truth."""
    fit, left = game.fit, PAST + TERM + 1 - game.year
    readout = {
        "Fitted MSY": amount(fit.msy, "t/yr"),
        "Fitted Fmsy": amount(fit.fmsy, "per yr", 2),
        "Fitted biomass now": amount(fit.biomass[-1], "t"),
        "Fitted B/Bmsy": f"{fit.b_over_bmsy[-1]:.2f}",
    }
    sentence = f"Stock {game.seed} needs a quota for year {game.year}. Years left: {left}."
    doubts = [text for name, text in DOUBTS.items() if fit.warns(name)]
    return View(evidence_panels(game.stock, fit), readout, sentence, doubts)


def _verdict(outcome: Outcome) -> View:
    """What the player sees at the end: the truth, and their score beside those of the rules."""
    curve = outcome.curve
    readout = {
        "True MSY": amount(curve.msy, "t/yr"),
        "True Fmsy": amount(curve.fmsy, "per yr", 2),
        "True K": amount(curve.K, "t"),
    }
    score = {name: round(outcome.score(name)) for name in outcome.terms}
    beaten = len([name for name in RULES if score[YOU] > score[name]])
    sentence = (
        f"{_losses(outcome)}You scored {score[YOU]} and beat {beaten} of the {len(RULES)} rules. "
        f"Perfect knowledge scored {score[PERFECT]}."
    )
    return View(truth_panels(outcome), readout, sentence)


def _losses(outcome: Outcome) -> str:
    """Why the player's score is less than their production, if it is."""
    depletion, parts = outcome.terms[YOU].depletion[0], outcome.parts()
    if depletion[-1] == 0:
        return f"The fleet took the last fish in year {PAST + list(depletion).index(0)}. "
    causes = []
    if parts.kept < 1:
        causes.append("was too low for a time")
    if parts.left < 1:
        causes.append(f"ended at {depletion[-1]:.2f} K")
    if not causes:
        return ""
    lost = 1 - parts.kept * parts.left
    return f"The stock {' and '.join(causes)}, which cost you {lost:.0%} of your score. "


def game(*, seed: int | None = 1, quotas: Iterable[float] = ()) -> GameBoard:
    """Set a quota each year for a hidden stock, seeing only its catch, its CPUE and their fit.

    The stock has been fished for 15 years, and you are in charge for the next 20. At the end the
    truth is shown, with your score beside those of some simple rules. `spm.Game` is the same game
    without the form.

    Parameters
    ----------
    seed : int or None, default 1
        The stock's number. Everyone with the same number gets the same stock and the same
        random errors. None picks one at random.
    quotas : list of float, optional
        Quotas in tonnes that are fished first, one a year, so that a game can go on from where it
        was left.

    Returns
    -------
    GameBoard
        The form. Its `game` holds the state of play.

    Examples
    --------
    >>> spm.explore.game(seed=6).view.sentence
    'Stock 6 needs a quota for year 16. Years left: 20.'
    """
    return GameBoard(seed, quotas)
