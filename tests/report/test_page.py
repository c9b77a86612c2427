"""The report as a reader gets it."""

import base64
import json
import re
from html.parser import HTMLParser

import pytest

from foundsym.derivations import rocking
from foundsym.report.chapter import chapter_of
from foundsym.report.page import page_of
from foundsym.verify.run import Verification, formula_results

FIGURES = [
    "Figs. 4 to 6", "Figs. 7 to 9", "Printed against generated forms", "Fig. 2", "Fig. 3", "Fig. 4", "Fig. 5", "Fig. 6",
    "Fig. 7", "The wall factors of Figs. 5 and 6", "The damping curves of Figs. 4 to 6",
    "The damping curves of Figs. 10 and 11", "Embedded footings against the solver",
    "Trench factors against the solver",
]  # fmt: skip

# What has been proved stays proved: results, corrections and rounding bounds of each topic.
PROOFS = {
    "sliding": (99, 5, 36),
    "rocking": (41, 5, 4),
    "gazetas": (35, 2, 27),
    "pais_kausel": (23, 0, 22),
    "halfspace": (18, 0, 8),
    "plate": (20, 0, 5),
    "charts": (9, 0, 5),
}


def proofs_among(results):
    corrections = [r["correction"] for r in results if r["correction"]]
    proved = (sum(r["verdict"] == "proved" for r in some) for some in (results, corrections))
    return *proved, sum(r.get("bound") is not None for r in results)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.parts = [], []
        self.feed(re.sub(r"<style>.*?</style>", "", path.read_text(encoding="utf-8"), flags=re.S))
        self.text = " ".join("".join(self.parts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.parts.append(data)

    def values(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]


@pytest.mark.slow
def test_the_whole_report(cli, tmp_path):
    path = tmp_path / "report.html"
    run = cli("verify", "--json", "--seed", "3", "--report", path)
    assert run.status == 0
    page, results = Page(path), json.loads(run.out)["results"]

    for topic, least in PROOFS.items():
        found = proofs_among([r for r in results if r["topic"] == topic])
        assert all(count >= known for count, known in zip(found, least, strict=True)), (topic, found)

    assert path.stat().st_size < 5_000_000
    assert [r["name"] for r in results if r["kind"] in ("claim", "derivation") and r["name"] not in page.text] == []
    badges = [name for name in page.values("class") if name in ("proved", "agrees", "refuted", "undecided")]
    corrections = [r["correction"] for r in results if r["correction"]]
    assert len(badges) == sum(r["kind"] != "derivation" for r in results) + len(corrections)
    opening = page.text[: page.text.index("in units of the last place")]
    assert all(c[part] in opening for c in corrections for part in ("reads", "should_be", "impact"))
    assert all(re.search(r"\d", correction["impact"]) for correction in corrections)
    assert "foundsym verify --seed 3 --report report.html" in page.text and "sympy 1.14" in page.text

    assert sorted({alt.split(":")[0] for alt in page.values("alt")}) == sorted(FIGURES)
    assert all(
        b"<path" in base64.b64decode(src.removeprefix("data:image/svg+xml;base64,")) for src in page.values("src")
    )
    assert set(page.values("href")) <= {"data:,", *(f"#{name}" for name in page.values("id"))}
    assert len(set(page.values("id"))) == len(page.values("id"))
    assert "\\" not in page.text and '<div class="math"><code>' not in path.read_text(encoding="utf-8")


def test_a_users_text_stays_text_and_a_failure_comes_first(cli, tmp_path):
    attack = '<img src="x" onerror="alert(1)"> & </h4>'
    script = f"""
from foundsym import *
text = {attack!r}
x, topic, work = Variable("x", 0, 1, text), Topic("mine", text), Derivation()
square = topic.formula("square", work.note(text, x**2), [x], text, Source(text, text), steps=work.steps)
topic.claim(text, Equal(square(), x), None, Correction(text, text, Equal(square(), x * x), text))
topic.claim("A cube", Equal(square(), x**3))
"""
    (tmp_path / "mine.py").write_text(script, encoding="utf-8")
    assert cli("verify", tmp_path / "mine.py", "--report", tmp_path / "out" / "mine.html").status == 1
    page = Page(tmp_path / "out" / "mine.html")
    assert page.text.count(attack) >= 10 and "img" not in [tag for tag, _ in page.tags]
    assert page.text.index("1 of 3 checks did not") < page.text.index("mine: A cube") < page.text.index("It reads")


def test_a_broken_kernel_costs_its_figure_but_not_the_report(root, tmp_path, capsys):
    code = (root / "generated" / "rocking.py").read_text(encoding="utf-8")
    (tmp_path / "rocking.py").write_text(f"{code}\ndel wall_factor_rx\n", encoding="utf-8")
    run = Verification(rocking.topic, tmp_path)
    run.of_formulas += formula_results("rocking", rocking.topic.formulas["wall_factor_rx"], run.kernels, 0)
    page = page_of([chapter_of(run, "rocking")], "foundsym verify rocking", 0)
    assert "a figure of rocking is left out" in capsys.readouterr().err
    assert "the generated module lacks it" in page and "The damping curves" in page


@pytest.mark.parametrize("name", ["derivation.py", "report"])
def test_the_report_never_takes_the_place_of_another_kind_of_file(cli, tmp_path, name):
    (tmp_path / name).write_text("kept", encoding="utf-8")
    run = cli("verify", "sliding", "--report", tmp_path / name)
    assert run.status == 2 and ".html" in run.err and (tmp_path / name).read_text(encoding="utf-8") == "kept"
