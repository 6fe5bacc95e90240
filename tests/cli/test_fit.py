"""`spmlab fit` on people's own files, and its report."""

import json
import shutil
from pathlib import Path

import pytest

import spmlab as spm
from spmlab.cli import main
from tests.data.samples import ALTERNATIVES, FILES, MISLEADING
from tests.reports.pages import Page

CLEAN = spm.read(FILES / "clean.csv")


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "files"))


def fitted(capsys, words):
    assert main(["fit", *words.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_report_and_the_json_carry_the_readers_warnings_and_the_choices(capsys):
    words = "spanish_cp1252.csv --shape fox --report out.html --seed 5 --future-catch 900"
    (warning,) = spm.read("spanish_cp1252.csv").warnings
    here = warning.replace("encoding='cp1250'", "--encoding cp1250")
    assert fitted(capsys, words)["warnings"][0] == here != warning
    text = Page(Path("out.html").read_text(encoding="utf-8")).text
    for part in (warning, "spm.read('spanish_cp1252.csv')", "shape='fox'", "catch 900", "seed 5"):
        assert part in text
    main(["fit", "spanish_cp1252.csv"])
    assert capsys.readouterr().out.startswith(f"Warning: {here}")


def test_the_table_and_the_json_say_which_columns_were_used_and_left_out(capsys):
    shutil.copy(MISLEADING / "harvest_rate.csv", "rate.csv")
    fit = fitted(capsys, "rate.csv")
    assert fit["msy"] == pytest.approx(2021, abs=1)
    assert fit["columns"] == {
        "year": "year",
        "catch": "catch",
        "effort": "effort (the index is catch / effort)",
        "harvest rate": "ignored",
    }
    assert fit["warnings"][0].startswith("The numbers in 'harvest rate' were not used.")
    main(["fit", "rate.csv"])
    table = capsys.readouterr().out
    assert (table.count("were not used"), table.count('--ignore "harvest rate"')) == (1, 1)
    assert table.endswith("as effort (the index is catch / effort). Ignored 'harvest rate'.\n")
    main(["fit", "rate.csv", "--ignore", "harvest rate"])
    assert "were not used" not in capsys.readouterr().out


def test_catches_that_were_added_up_are_named_with_the_option_that_chooses(capsys):
    for file in ALTERNATIVES:
        shutil.copy(file, ".")
    added = fitted(capsys, "catch.csv cpue.csv")
    assert added["warnings"][0].startswith("The catch is the sum of 'Reported', 'Reconstructed'")
    assert "choose one, as in --catch Reported." in added["warnings"][0]
    chosen = fitted(capsys, "catch.csv cpue.csv --catch Reported")
    assert chosen["msy"] == pytest.approx(2021, abs=1)
    assert chosen["warnings"] == added["warnings"][1:]


def test_choices_reach_the_reader(capsys):
    msy = pytest.approx(spm.fit(CLEAN).msy)
    stock = spm.inspect("cmsy.csv").stocks[0]
    assert fitted(capsys, f"cmsy.csv --stock {stock}")["msy"] == msy
    assert fitted(capsys, "workbook.xlsx --sheet Data --index CPUE")["msy"] == msy
    thousands = spm.fit(spm.read("ambiguous_comma.tsv", decimal="."))
    assert fitted(capsys, "ambiguous_comma.tsv --decimal .")["msy"] == thousands.msy
    shorter = spm.fit(CLEAN.between(1996, 2004)).msy
    assert fitted(capsys, "clean.csv --years 1996 2004")["msy"] == pytest.approx(shorter)
    jabba = ["jabba_catch.csv", "jabba_cpue.csv", "jabba_se.csv"]
    assert fitted(capsys, " ".join(jabba))["nll"] == spm.fit(spm.read(jabba)).nll


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("cmsy.csv", "as in --stock north."),
        ("workbook.xlsx --sheet Absent", "no sheet 'Absent'"),
        ("albacore --sheet Data", "Leave out --sheet"),
        ("clean.csv --report clean.csv", "is the input file"),
        ("clean.csv --report ../files/clean.csv", "is the input file"),
        ("jabba_catch.csv jabba_cpue.csv --report jabba_cpue.csv", "is the input file"),
        ("clean.csv --report effort.csv", "already holds other work"),
    ],
)
def test_faults_are_one_line_and_change_no_file(capsys, words, said):
    assert main(["fit", *words.split()]) == 2
    output, complaint = capsys.readouterr()
    assert (output, complaint.count("\n")) == ("", 1)
    assert said in complaint
    assert all(file.read_bytes() == (FILES / file.name).read_bytes() for file in Path().iterdir())
