"""What Jupyter shows."""

import re

import numpy as np

import foundsym
from foundsym.foundation import Embedment, Footprint, Soil, impedance, square_plate_response


def rows_of(shown):
    return [re.findall(r"<t[dh]>(.*?)</t[dh]>", row) for row in re.findall("<tr>(.*?)</tr>", shown._repr_html_())]


def test_a_formula_is_typeset_with_the_decimals_of_the_paper():
    latex = foundsym.find_formula("gazetas.coefficient_t")._repr_latex_()
    assert latex == r"$\displaystyle \mathrm{coefficient\_t}\left(a_{0}\right) = 1 - 0.14 a_{0}$"


def test_a_verdict_shows_its_counterexample():
    rows = dict(rows_of(foundsym.check("sqrt(x^2)", "x", "x=-1..1")))
    assert rows["verdict"] == "refuted" and float(rows["x"]) == float(rows["right side"]) == -float(rows["left side"])


def test_a_verdict_escapes_its_text():
    assert "&lt;b&gt;" in foundsym.Outcome(foundsym.Verdict.AGREES, "<b>")._repr_html_()


def test_impedances_are_a_table_by_mode():
    soil, square = Soil(G=1e6, nu=0.25, density=2000), Footprint.rectangle(2, 2)
    header, *rows = rows_of(impedance(soil, square))
    assert [row[1] for row in rows] == ["z", "x", "y", "rx", "ry", "t"]
    assert rows[0][header.index("static stiffness")] == f"{4.54e6 / 0.75:.4g}"  # Gazetas' value for a square
    sweep = impedance(soil, square, np.linspace(0, 5, 1000), Embedment(1))
    assert len(rows_of(sweep)) == 49 and "The first 6 of 1000 cases" in sweep._repr_html_()


def test_a_plate_is_a_table_by_frequency():
    rows = rows_of(square_plate_response("core", 0.5, 0.4, [0, 1], scheme="paper"))
    assert len(rows) == 7 and abs(complex(rows[1][3]) - 0.168) < 0.003  # Iguchi and Luco's Table 1
