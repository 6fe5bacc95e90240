"""Every public function that takes a result hands on its warnings, and shows them."""

import dataclasses
import inspect
import pickle
import re
from html import escape

import numpy as np
import pytest
from IPython.lib.pretty import pretty

import spmlab as spm
from spmlab.common.display import Caution, Result

DOUBT = Caution("marked", "A column of <this> file was left out.")
HAKE = spm.load("namibian_hake")
STOCK = HAKE.replace(warnings=(DOUBT,))
NOISE = np.random.default_rng(1).lognormal(0, 0.1, len(HAKE))
PAIR = STOCK.replace(index={"cpue": HAKE.index, "survey": HAKE.index * NOISE})
FIT = spm.fit(STOCK)
BOOT = spm.bootstrap(FIT, 100, seed=1)
SERIES = spm.annual_production(STOCK, q=FIT.q)
EXTERNAL = spm.external_fit(SERIES, "schaefer")
SHORT = {"chains": 8, "warmup": 50, "draws": 20, "extend": 0, "seed": 1}
POST = spm.sample(STOCK, **SHORT)

CALLS = {
    "advice": lambda: spm.advice(BOOT),
    "assess": lambda: spm.assess(STOCK, peels=0, **SHORT),
    "Economics": lambda: spm.Economics(FIT.curve, 1, 0.1, 0.001),
    "annual_production": lambda: SERIES.between(1970),
    "behaviour": lambda: spm.behaviour(STOCK),
    "bootstrap": lambda: BOOT,
    "combined_msy": lambda: spm.combined_msy({"hake": FIT.curve, "other": spm.fit(HAKE).curve}),
    "compare": lambda: [spm.compare(FIT, spm.fit(HAKE, "fox")), spm.compare(POST, FIT)],
    "compare_indices": lambda: spm.compare_indices(PAIR),
    "cross_correlation": lambda: spm.cross_correlation(STOCK),
    "decision_table": lambda: spm.decision_table(BOOT, catch=[200, 300]),
    "delta": lambda: spm.delta(FIT),
    "design": lambda: spm.design(STOCK),
    "diagnose": lambda: spm.diagnose(FIT),
    "envelope": lambda: [spm.envelope(FIT), spm.envelope(STOCK)],
    "equilibrium_fit": lambda: spm.equilibrium_fit(STOCK),
    "external_bootstrap": lambda: spm.external_bootstrap(EXTERNAL, 50, seed=1),
    "external_delta": lambda: spm.external_delta(EXTERNAL),
    "external_fit": lambda: [EXTERNAL, EXTERNAL.curve],
    "external_profile": lambda: spm.external_profile(EXTERNAL, "fmsy"),
    "external_sample": lambda: spm.external_sample(EXTERNAL, seed=1),
    "fit": lambda: [FIT, FIT.curve, FIT.to_draws(), spm.fit(STOCK.between(1970))],
    "fit_many": lambda: spm.fit_many([STOCK, PAIR]),
    "fixed_points": lambda: spm.fixed_points(FIT.curve, catch=200),
    "funnel": lambda: [spm.funnel(FIT, 21), spm.funnel(STOCK, 22)],
    "kobe_matrix": lambda: spm.kobe_matrix(BOOT, catch=[200, 300]),
    "largest_quota": lambda: [spm.largest_quota(BOOT), spm.largest_quota(FIT)],
    "msy_bound": lambda: [spm.msy_bound(FIT), spm.msy_bound(STOCK, r=0.3)],
    "mse": lambda: spm.mse(BOOT, {"fixed": 250, "index": spm.IndexRule()}, years=3),
    "process_error_fit": lambda: spm.process_error_fit(STOCK),
    "profile": lambda: spm.profile(FIT, "msy"),
    "project": lambda: spm.project(BOOT, catch=250),
    "project_mixed": lambda: spm.project_mixed({"hake": BOOT, "other": spm.fit(HAKE)}, 400),
    "refit": lambda: spm.refit(FIT, [HAKE.index * NOISE]),
    "region": lambda: spm.region(FIT),
    "report": lambda: spm.report(FIT, replicates=50),
    "residual_tests": lambda: spm.residual_tests(FIT),
    "retrospective": lambda: spm.retrospective(FIT),
    "sample": lambda: POST,
    "sensitivity": lambda: spm.sensitivity(POST, {"Fox": {"shape": "fox", **SHORT}}),
    "sample_prior": lambda: spm.sample_prior(STOCK, draws=200, seed=1),
    "shape_sweep": lambda: spm.shape_sweep(STOCK, [0.3, 0.5]),
    "simulate": lambda: spm.simulate(FIT.curve, catch=200),
    "simulation_test": lambda: spm.simulation_test(lambda _: (STOCK, {"msy": 250}), 2, bootstrap=9),
    "smoothing": lambda: [spm.smoothing(STOCK), spm.smoothing(STOCK, q=FIT.q)],
    "transition": lambda: spm.transition(FIT.curve, 0.1, 0.2),
    "tune": lambda: spm.tune(BOOT, spm.ConstantCatch, (0, 900), years=5, process_error=0.1),
}
EXEMPT = {
    "observe": "it makes data whose truth is the curve, by definition",
    "simulated_assessment": "the same",
    "to_csv": "it writes a table whose columns are a stored format",
    "read": "it takes a file",
    "inspect": "the same",
    "contest": "it takes procedures, and simulates stocks of its own",
    "swordfish": "it takes a fishing history",
}
# The numbers that a result's methods work out.
NUMBERS = {
    "advice": lambda a: [a.overfishing, a.below_limit],
    "sample": lambda p: [p.overfished(), p.overfishing()],
    "bootstrap": lambda d: [d.interval("msy"), d.median("msy"), d.bias_corrected("msy")],
    "decision_table": lambda t: [*t["catch 200"].values(), *t.column("mean catch")],
    "delta": lambda d: [d.interval("msy"), d.se("msy")],
    "mse": lambda t: [t["fixed"], *t.measures("index").values()],
    "profile": lambda p: [p.interval(), p.within(1.0)],
    "project": lambda p: [*p.measures().values(), p.average(p.catch[:, 0])],
    "project_mixed": lambda m: [m.any_ends_below(), m["hake"].ever_below()],
    "region": lambda r: [r.level_at(0.2, 1300)],
    "simulation_test": lambda s: [s.hit_rate()],
    "Economics": lambda e: [e.open_access(5)],
}


def takes_a_result(function):
    """Whether an argument may be a result that can have warnings. Any is taken to be one."""
    kinds = r"Stock|Fit|Draws|Production|Trajectory|OperatingModel|Any"
    parameters = list(inspect.signature(function).parameters.values())[:1]
    return any(re.search(kinds, str(parameter.annotation)) for parameter in parameters)


def test_every_public_function_that_takes_a_result_is_walked():
    public = {name: getattr(spm, name) for name in spm.__all__}
    found = {name for name, f in public.items() if inspect.isfunction(f) and takes_a_result(f)}
    assert len(found) > 35
    assert found - {*CALLS, *EXEMPT} == set()


@pytest.mark.parametrize("name", CALLS)
def test_the_stocks_warning_reaches_the_result_and_its_numbers(name):
    made = CALLS[name]()
    results = made if isinstance(made, list) else [made]
    if name in NUMBERS:
        results += NUMBERS[name](made)
    for result in results:
        assert [w.name for w in result.warnings].count("marked") == 1
        assert result.warns("marked")
        assert DOUBT in repr(result)
        assert DOUBT in pretty(result)
        assert escape(DOUBT) in result._repr_html_()
        assert "<this>" not in result._repr_html_()


@pytest.mark.parametrize(
    "diagnostic", [spm.envelope, spm.msy_bound, spm.residual_tests, spm.retrospective]
)
def test_a_fits_own_warnings_travel_too(diagnostic):
    doubtful = spm.fit(HAKE, bounds={"r": (None, 0.3)})
    assert diagnostic(doubtful).warns("bound")
    assert not diagnostic(spm.fit(HAKE)).warns("bound")


def test_an_external_fits_warnings_travel_through_the_general_functions():
    boot = spm.bootstrap(EXTERNAL, 20, seed=1)
    for result in (boot, spm.delta(EXTERNAL), spm.profile(EXTERNAL, "msy")):
        assert [w.name for w in result.warnings].count("marked") == 1


def test_the_largest_quota_of_a_doubtful_stock_says_so():
    sole = spm.bootstrap(spm.fit(spm.load("lemon_sole")), 200, seed=1)
    assert {"flat_line", "bound"} <= {w.name for w in spm.largest_quota(sole).warnings}
    quota = spm.largest_quota(spm.fit(HAKE))
    assert round(quota) == 303
    assert [w.name for w in quota.warnings] == ["single_estimate", "above_msy"]
    assert "no process" in str(quota)
    assert "Warnings: single estimate; catch above MSY." in str(quota)


def test_numbers_with_warnings_still_behave_as_numbers():
    risk, interval = spm.project(BOOT, catch=330).ever_below(), BOOT.interval("msy")
    median = BOOT.median("msy")
    assert str(median) == f"{median}" == str(float(np.median(BOOT["msy"])))
    for value in (risk, interval):
        assert "marked" in str(value)
        assert "\n" not in str(value)
        assert "marked" not in f"{value}"
    assert f"{risk:.1%}" == f"{float(risk):.1%}"
    assert interval == tuple(np.quantile(BOOT["msy"], [0.1, 0.9]))
    assert pretty([risk, interval]).count("warnings: marked") == 2
    for value in (risk, interval, median):
        assert repr(pickle.loads(pickle.dumps(value))) == repr(value)


def contents(value):
    """Everything that a result holds, as plain values that can be compared."""
    if isinstance(value, Result) or dataclasses.is_dataclass(value):
        return contents(vars(value))
    if isinstance(value, dict):
        return {key: contents(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [contents(entry) for entry in value]
    return value.tobytes() if isinstance(value, np.ndarray) else repr(value)


def spoil(value):
    """Change in place whatever can be changed."""
    if isinstance(value, spm.Stock):
        value.indices["index"] = value.index * 2
    elif isinstance(value, np.ndarray):
        value *= 2
    elif isinstance(value, dict | list):
        for entry in value.values() if isinstance(value, dict) else value:
            spoil(entry)
        value.clear()


def ramp():
    return np.linspace(1, 2, len(HAKE))


def values():
    return {key: np.array([0.5, 0.6]) for key in ("r", "K", "n", "depletion")}


OWNERS = [
    (spm.Stock, lambda: {"year": HAKE.year.copy(), "catch": ramp(), "index": {"a": ramp()}}),
    (spm.fit, lambda: {"stock": HAKE.replace(), "fixed": {"r": 0.2}, "weights": ramp()}),
    (spm.fit, lambda: {"stock": HAKE.replace(), "weights": {"index": ramp().tolist()}}),
    (spm.fit, lambda: {"stock": HAKE.replace(), "bounds": {"K": [1e3, 4e3]}, "timing": {}}),
    (spm.fit_many, lambda: {"stocks": [HAKE.replace()], "each": [{"fixed": {"r": 0.2}}]}),
    (spm.shape_sweep, lambda: {"stock": HAKE.replace(), "bmsy_over_K": np.array([0.3, 0.4])}),
    (spm.sample, lambda: {"stock": HAKE.replace(), "priors": {"r": 0.3}, **SHORT}),
    (spm.sample_prior, lambda: {"stock": HAKE.replace(), "priors": {"r": 0.3}, "draws": 50}),
    (spm.envelope, lambda: {"source": HAKE.replace(), "others": {"VPA": ramp()}}),
    (spm.msy_bound, lambda: {"source": HAKE.replace(), "r": 0.3}),
    (spm.Draws, lambda: {"values": values(), "year": np.array([1]), "warnings": [DOUBT]}),
    (spm.Quota, lambda: {"value": [200, 220]}),
    (spm.project, lambda: {"draws": BOOT, "catch": ramp()}),
    (spm.decision_table, lambda: {"draws": BOOT, "policies": {"a": spm.Quota(9)}, "F": [0.1]}),
    (spm.project_mixed, lambda: {"stocks": {"a": BOOT}, "quota": 200, "shares": {"a": 1}}),
    (spm.simulate, lambda: {"curve": FIT.curve, "catch": ramp()}),
    (spm.combined_msy, lambda: {"curves": {"a": FIT.curve}, "exposure": {"a": 0.5}}),
    (spm.annual_production, lambda: {"biomass": ramp(), "catch": ramp(), "year": HAKE.year + 0}),
    (spm.external_fit, lambda: {"series": SERIES, "weights": ramp()[1:]}),
    (spm.report, lambda: {"fit": FIT, "catch": [200, 250], "replicates": 20}),
    (spm.inspect, lambda: {"source": "year,c,i\n1990,1,2\n", "roles": {"c": "catch"}}),
]


@pytest.mark.parametrize(("function", "inputs"), OWNERS, ids=[f.__name__ for f, _ in OWNERS])
def test_a_result_owns_copies_of_its_inputs(function, inputs):
    arguments = inputs()
    result = function(**arguments)
    before = contents(result)
    spoil(arguments)
    assert contents(result) == before


def test_changing_a_dict_after_the_fit_changes_no_retrospective():
    fixed = {"r": 0.2}
    fit = spm.fit(HAKE, fixed=fixed)
    fixed["r"] = fit.options["fixed"]["r"] = 0.6
    assert spm.retrospective(fit).rho["b_over_bmsy"] == pytest.approx(-0.087, abs=5e-4)
    assert "fixed={'r': 0.2}" in spm.report(fit, replicates=20).code
