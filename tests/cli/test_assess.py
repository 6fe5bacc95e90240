"""`spmlab assess`: its options reach the assessment, and its refusals name them."""

import functools
import re
from pathlib import Path

import pytest

import spmlab as spm
from spmlab.cli import main
from spmlab.reports import exhibits
from tests.reports.assessments import HAKE, accepted
from tests.reports.pages import Page


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(exhibits, "figure", lambda _, caption: caption)
    HAKE.to_frame().rename(columns={"catch": "Fang"}).to_csv("hake.csv")


def test_a_file_is_assessed_and_reported(capsys, monkeypatch):
    short = functools.partial(spm.assess, chains=16, warmup=50, extend=0)
    monkeypatch.setattr(spm, "assess", short)
    words = (
        "assess hake.csv --catch Fang --shape fox --resilience very-low --initial 0.9 --peels 0 "
        "--depletion-range 0.2 0.8 --catch-error 0.1 --interim-catch 240 --percentile 25 "
        "--draws 40 --seed 4 --report out.html --future-catch 123"
    )
    assert main(words.split()) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("REJECTED")
    assert "Verdict: This assessment cannot bear advice" in printed
    text = Page(Path("out.html").read_text(encoding="utf-8")).text
    code = text.partition("import spmlab as spm")[2]
    monkeypatch.setattr(spm, "assess", lambda _, **given: given)
    exec(code.partition("spm.report")[0], names := {"spm": spm})
    given = names["result"]
    priors = given.pop("priors")
    assert priors["depletion"].quantile([0.05, 0.95]) == pytest.approx([0.2, 0.8])
    assert priors["r"].median == pytest.approx((0.015 * 0.1) ** 0.5 / 2)  # Fox halves it
    expected = {"shape": "fox", "initial": 0.9, "catch_error": 0.1, "interim_catch": 240, "seed": 4}
    assert expected.items() <= given.items()
    assert (given["rule"], given["peels"], given["draws"]) == ({"percentile": 25}, 0, 40)
    assert "catch=123" in code


def test_the_advice_is_printed_first_and_the_sensitivity_runs_last(capsys, monkeypatch):
    result = accepted()
    runs = spm.Sensitivity({"base": result.posterior}, {"base": result.advice}, {})
    monkeypatch.setattr(spm, "assess", lambda *_, **__: result)
    monkeypatch.setattr(spm, "sensitivity", lambda *_, **__: runs)
    assert main(["assess", "namibian_hake", "--sensitivity"]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith(result.advice.sentence)
    assert printed.endswith(f"{runs}\n")


@pytest.mark.parametrize(
    "words",
    [
        "--shape shaefer",
        "--initial -1",
        "--initial 0.5 --initial-range 0.4 0.6",
        "--resilience tough",
        "--resilience low --r-range 0.1 0.2",
        "--r-range 0.5 0.1",
        "--depletion-range 0 nan",
        "--K-range 1 1.1",
        "--catch-error 20",
        "--interim-catch -5",
        "--percentile 0.35",
        "--peels -1",
        "--draws 0",
        "--seed -1",
        "--future-catch -1",
    ],
)
def test_a_refusal_names_the_option(capsys, words):
    assert main(["assess", "namibian_hake", *words.split()]) == 2
    printed = capsys.readouterr()
    assert words.split()[0] in printed.err
    assert not re.search(r"\w=|spm\.", printed.err)
    assert printed.out == ""


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("assess catches.csv", "at the start of 1988, as in --depletion-range 0.2 0.6."),
        ("assess namibian_hake --no-index", "--depletion-range 0.2 0.6"),
        ("assess hake.csv --catch Fang --no-index", "--depletion-range 0.2 0.6"),
        ("assess hake.csv --no-index --index index", "--no-index contradicts --index"),
        ("assess unknown.csv", "Bestand. To use the catches alone, run spmlab assess with --no-i"),
        ("fit catches.csv", "spmlab assess with --depletion-range LOW HIGH"),
    ],
)
def test_catches_alone_ask_for_their_prior_by_its_flag(capsys, words, said):
    HAKE.to_frame()[["catch"]].to_csv("catches.csv")
    HAKE.to_frame().rename(columns={"index": "Bestand"}).to_csv("unknown.csv")
    assert main(words.split()) == 2
    assert said in capsys.readouterr().err


def test_the_script_in_a_report_of_catches_alone_repeats_it(capsys, monkeypatch):
    short = functools.partial(spm.assess, chains=8, warmup=50, extend=0)
    monkeypatch.setattr(spm, "assess", short)
    words = "assess hake.csv --catch Fang --no-index --depletion-range 0.2 0.6 --draws 20"
    assert main([*words.split(), "--report", "out.html"]) == 0
    assert "There is no index of abundance" in capsys.readouterr().out
    first = Path("out.html").read_text(encoding="utf-8")
    code = Page(first).text.partition("import spmlab as spm")[2]
    assert "index=[]" in code
    exec(code, {"spm": spm})
    again = Path("report.html").read_text(encoding="utf-8")
    assert again.split("<h2>Python")[0] == first.split("<h2>Python")[0]
