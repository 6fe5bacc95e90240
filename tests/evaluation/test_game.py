"""The game's engine: its truth, its fairness and its secrets."""

import numpy as np
import pytest

import spmlab as spm
from spmlab.evaluation import game_score
from spmlab.evaluation.game import PAST, PERFECT, RULES, TERM, YOU, World
from tests.evaluation import cheats


@pytest.fixture(scope="module")
def played():
    """A player who follows one of the rules by hand."""
    game = spm.Game(6)
    while not game.over:
        game.set_quota(game.fit.fmsy * game.fit.biomass[-1])
    return game


def luck(term, curve):
    """Each year's process error, recovered with Schaefer's formula while the stock lives."""
    B, catch = term.biomass[0], term.catch[0]
    expected = B[:-1] + curve.r * B[:-1] * (1 - B[:-1] / curve.K) - catch
    return B[1:][B[1:] > 0] / expected[B[1:] > 0]


def test_every_manager_meets_the_same_luck(played):
    outcome = played.reveal()
    yours = luck(outcome.terms[YOU], outcome.curve)
    assert list(outcome.terms) == [YOU, *RULES, PERFECT]
    assert len(set(yours)) == TERM
    for term in outcome.terms.values():
        theirs = luck(term, outcome.curve)
        assert theirs == pytest.approx(yours[: len(theirs)])
        assert term.biomass[0, 0] == outcome.past.biomass[0, -1]


def test_a_rule_knows_what_a_player_knows_and_no_more(played):
    outcome = played.reveal()
    assert outcome.terms[YOU].catch == pytest.approx(outcome.terms["fitted Fmsy"].catch, rel=1e-4)
    assert len(outcome.believed) == TERM
    assert "20 years, same random errors" in repr(outcome)


def test_each_rule_is_a_function_of_a_fit(played):
    fit = played.fit
    biomass = fit.biomass[-1]
    ramp = np.clip((biomass / fit.K - 0.1) / 0.3, 0, 1)
    expected = [fit.stock.catch[14], fit.msy, fit.fmsy * biomass, ramp * fit.fmsy * biomass]
    assert [rule(fit) for rule in RULES.values()] == pytest.approx(expected)
    depleted = spm.Game(6).fit
    assert 0.1 < depleted.depletion < 0.4
    ratio = RULES["hockey stick"](depleted) / RULES["fitted Fmsy"](depleted)
    assert ratio == pytest.approx((depleted.depletion - 0.1) / 0.3)


def test_a_function_added_to_the_rules_plays_as_a_player_would(played, monkeypatch):
    monkeypatch.setitem(RULES, "mine", lambda fit: fit.fmsy * fit.biomass[-1])
    rivals = World(6).rivals
    monkeypatch.undo()
    assert rivals["mine"].catch == pytest.approx(played.reveal().terms[YOU].catch)


def test_a_world_refuses_a_negative_quota():
    with pytest.raises(spm.InputError, match="quotas includes -1"):
        World(1).fish([100, -1])


def test_the_errors_have_their_stated_sizes():
    worlds = [World(seed) for seed in range(60)]
    process = np.log([luck(world.fish([]), world.curve) for world in worlds])
    cpue = np.log([world.observe([]).index / world.past.biomass[0, :-1] for world in worlds])
    assert np.exp(cpue[0]) == pytest.approx(worlds[0].cpue_per_tonne[:PAST])
    assert process.std() == pytest.approx(0.08, rel=0.06)
    assert np.sqrt(cpue.var(axis=1, ddof=1).mean()) == pytest.approx(0.2, rel=0.06)
    assert all(0.05 < world.past.depletion[0, -1] < 0.65 for world in worlds)


def test_without_noise_the_fit_is_the_truth_and_perfect_knowledge_takes_msy(monkeypatch):
    monkeypatch.setattr("spmlab.evaluation.game.PROCESS_ERROR", 0.0)
    monkeypatch.setattr("spmlab.evaluation.game.CPUE_ERROR", 1e-7)
    game = spm.Game(3)
    first = game.fit
    game.set_quota(1e9)
    outcome = game.reveal()
    curve, perfect = outcome.curve, outcome.terms[PERFECT]
    assert (first.r, first.K) == pytest.approx((curve.r, curve.K), rel=1e-4)
    assert perfect.catch[0, -10:] == pytest.approx(curve.r * curve.K / 4)
    assert perfect.depletion[0, -10:] == pytest.approx(0.5)
    for name, term in outcome.terms.items():
        produced = curve(term.biomass[0, :-1]).mean()
        assert outcome.parts(name).production == pytest.approx(100 * produced / curve.msy)
        assert outcome.score(name) <= outcome.score(PERFECT) <= 100


def test_taking_the_last_fish_in_the_last_year_scores_nothing():
    game = spm.Game(6)
    for _ in range(TERM - 1):
        game.set_quota(game.fit.fmsy * game.fit.biomass[-1])
    game.set_quota(99999)
    outcome = game.reveal()
    assert outcome.score() == 0
    assert outcome.parts().production == pytest.approx(
        outcome.parts("fitted Fmsy").production, 0.05
    )
    assert outcome.score("fitted Fmsy") > 75


@pytest.mark.parametrize("seed", range(4))
def test_no_miner_comes_near_a_sustainable_rule_even_knowing_the_future(seed):
    world = World(seed)
    assert 0 < cheats.best_miner(world) < 0.6 * cheats.sustainable(world)


@pytest.mark.parametrize(
    ("depletion", "kept", "left"),
    [
        ([0.5] * 21, 1, 1),
        ([0.5] * 20 + [0.3], 1, 0.5),
        ([0.5] * 10 + [0.225] + [0.5] * 10, 0.5, 1),
        ([0.2] * 15 + [0.5] * 6, 1 / 3, 1),  # never rebuilt until it had to be
        (np.linspace(0.1, 0.5, 21), 1, 1),  # an inherited low is not the player's doing
    ],
)
def test_credit_for_the_state_of_the_stock(depletion, kept, left):
    parts = game_score.score(spm.Production(100, 1000), 1000 * np.array(depletion), np.zeros(20))
    assert (parts.kept, parts.left) == pytest.approx((kept, left))


def test_a_seed_gives_one_stock_and_none_says_which_it_picked():
    chance = spm.Game(None)
    assert np.array_equal(spm.Game(chance.seed).stock.index, chance.stock.index)
    assert not np.allclose(spm.Game(1).stock.catch, spm.Game(2).stock.catch)


def test_a_turn_adds_one_year_and_leaves_the_past_alone():
    game = spm.Game(1)
    before = game.stock
    game.set_quota(0)
    game.set_quota(123)
    assert game.year == PAST + 3
    assert np.array_equal(game.stock.index[:PAST], before.index)
    assert game.fit.stock.catch == pytest.approx([*before.catch, 0, 123])


@pytest.mark.parametrize("quota", [-1, float("nan"), float("inf"), "400", None, [1, 2]])
def test_a_bad_quota_names_the_year_and_costs_no_turn(quota):
    game = spm.Game(1)
    with pytest.raises(spm.InputError, match="quota for year 16"):
        game.set_quota(quota)
    assert game.year == 16


def test_the_truth_waits_for_the_end_and_the_end_is_final(played):
    with pytest.raises(spm.InputError, match="stays hidden"):
        spm.Game(1).reveal()
    with pytest.raises(spm.InputError, match="game is over"):
        played.set_quota(1)


@pytest.mark.parametrize("seed", [-1, 1.5, "class", 10**7])
def test_a_bad_seed_is_named(seed):
    with pytest.raises(spm.InputError, match="seed is"):
        spm.Game(seed)
