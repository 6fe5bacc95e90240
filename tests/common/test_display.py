"""How results show themselves."""

import math
import pickle

import pytest

import spmlab as spm
from spmlab.common.display import Caution, Result, Table, format_number


class Example(Result):
    warnings = (Caution("bound", "r is on a <b>bound</b>."),)

    def _table(self):
        rows = [("MSY", 266.66666, "<i>t</i>"), ("years", 23, "")]
        return Table("Hake & <u>chips</u>", ("quantity", "value", "unit"), rows, "<s>note</s>")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.393834, "0.3938"),
        (999.96, "1000"),
        (2106980.4, "2106980"),
        (-12345.6, "-12346"),
        (3e9, "3e+09"),
        (-0.0, "0"),
        (math.nan, "–"),
        (-math.inf, "-∞"),
    ],
)
def test_format_number(value, text):
    assert format_number(value) == text


def test_text_puts_warnings_first_and_aligns_columns():
    assert repr(Example()).splitlines() == [
        "Warning: r is on a <b>bound</b>.",
        "Hake & <u>chips</u>",
        "quantity  value  unit",
        "MSY       266.7  <i>t</i>",
        "years     23",
        "<s>note</s>",
    ]


def test_html_puts_warnings_first_and_keeps_text_as_text():
    html = Example()._repr_html_()
    assert html.index("Warning") < html.index("Hake &amp;") < html.index("266.7")
    for tagged in ("<b>bound", "<i>t", "<u>chips", "<s>note"):
        assert tagged not in html
        assert tagged.replace("<", "&lt;").replace(">", "&gt;") in html


def test_frame_keeps_full_precision():
    assert Example().to_frame().loc["MSY", "value"] == 266.66666


def test_a_caution_keeps_its_name_through_pickling():
    copy = pickle.loads(pickle.dumps(Caution("bound", "On a bound.")))
    assert (copy.name, copy) == ("bound", "On a bound.")


def test_a_table_shows_warnings_in_words_and_its_frame_keeps_their_names():
    sole = spm.load("lemon_sole")
    compared = spm.compare(spm.fit(sole), spm.fit(sole, "fox"))
    for shown in (repr(compared), compared._repr_html_()):
        assert "no better than a flat line; an estimate is on its bound" in shown
        assert "flat_line" not in shown
    assert list(compared.to_frame()["warnings"]) == ["flat_line, bound"] * 2
    assert '"flat_line, bound"' in spm.to_csv(compared)


def test_a_value_on_one_line_names_each_warning_once_in_words():
    doubts = [Caution(name, "A doubt.") for name in ("no_contrast", "small_se", "no_contrast")]
    assert "(Warnings: no contrast; standard errors too small.)" in str(spm.Interval(1, 2, doubts))
