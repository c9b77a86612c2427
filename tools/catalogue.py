"""Write docs/catalogue.md and docs/discrepancies.md from the declarations.

python tools/catalogue.py [--check]
"""

import argparse
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import sympy as sp

from foundsym.api.topics import generated_folder, load
from foundsym.codegen.seals import stated_in
from foundsym.codegen.write import difference, on_disk
from foundsym.derivations import TOPICS
from foundsym.model import Formula, Topic, Variable
from foundsym.model.text import formula_latex, formula_text
from foundsym.model.units import unit_text
from foundsym.support.files import write_aside

DOCS = Path(__file__).resolve().parents[1] / "docs"
BANNER = "<!-- Generated from derivations/; do not edit. To regenerate: python tools/catalogue.py -->\n"
LONGEST = 420  # characters of LaTeX that still suit a table


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def text(words: str) -> str:
    return re.sub(r"[|*<\[\\]", lambda mark: f"\\{mark[0]}", words)


def math(expr: sp.Basic) -> str:
    latex = formula_latex(expr).replace("|", r"\vert ")
    return f"$`{latex}`$" if len(latex) <= LONGEST and not expr.is_Matrix else "see `foundsym show`"


def variable_row(variable: Variable) -> list[str]:
    checked = "{:g} to {:g}".format(*variable.typical) if variable.typical else ""
    return [f"`{variable}`", text(variable.meaning), unit_text(variable.unit), f"`{variable.domain}`", checked]


def kernel_row(formula: Formula, module: str) -> list[str]:
    figures = ["" if ulps is None else f"{ulps:g}" for ulps in stated_in(module, formula.name)]
    unit = unit_text(formula.unit)
    limits = [
        f"{label} {', '.join(f'`{formula_text(condition)}`' for condition in conditions)}"
        for label, conditions in (("requires", formula.requires), ("valid for", formula.valid))
        if conditions
    ]
    meaning = text(formula.meaning + f" [{unit}]" * bool(unit))
    source = "; ".join(filter(None, (text(str(formula.source or "")), formula.origin)))
    return [f"`{formula._signature}`", "; ".join([meaning, *limits]), math(formula._displayed), source, *figures]


def catalogue(topics: Sequence[Topic]) -> Iterator[str]:
    yield "# Formula catalogue\n"
    yield (
        "Each kernel is a function of `foundsym.generated.<topic>`. A formula is *derived* here from first\n"
        "principles, a *published fit*, or *our fit* to a published chart. `foundsym show TOPIC.NAME --steps` prints\n"
        "any in full. *Measured* is the worst error found, in ULP, over the whole domain or else over the range in\n"
        "the column *Checked* and at the closed ends, with library functions as poor as they may be. *Proved* is a\n"
        "[bound](kernels.md#accuracy) on the domain.\n"
    )
    for topic in topics:
        yield f"## {topic.name}\n\n{text(topic.title)}.\n"
        variables = dict.fromkeys(v for formula in topic.formulas.values() for v in formula.args)
        yield table(("Variable", "Meaning", "Unit", "Domain", "Checked"), map(variable_row, variables))
        module = on_disk(generated_folder() / f"{topic.name}.py") or ""
        rows = (kernel_row(formula, module) for formula in topic.formulas.values())
        yield table(("Kernel", "Meaning", "Formula", "Source", "Measured", "Proved"), rows)


def discrepancies(topics: Sequence[Topic]) -> Iterator[str]:
    yield "# Discrepancies in the papers\n"
    yield (
        "`foundsym verify` refutes each of these as it reads, and confirms the correction; its report gives the\n"
        "evidence. They concern the text as it was transcribed, so a slip may be the authors', the printer's or the\n"
        "scan's. The kernels use the corrected readings.\n"
    )
    for title, in_example in (("In formulas and findings", False), ("In worked examples only", True)):
        yield f"## {title}\n"
        yield from by_paper(topics, in_example)


def by_paper(topics: Sequence[Topic], in_example: bool) -> Iterator[str]:
    papers: dict[str, list[list[str]]] = {}
    for claim in (claim for topic in topics for claim in topic.claims):
        if (found := claim.correction) and claim.source and found.in_example == in_example:
            row = [claim.source.place, claim.name, found.reads, found.should_be, found.impact]
            papers.setdefault(claim.source.work, []).append(list(map(text, row)))
    for work, rows in papers.items():
        yield f"### {work}\n"
        yield table(("Where", "What", "It reads", "What is right", "How much it matters"), rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 with a diff if stale")
    check = parser.parse_args().check
    topics = [topic for name in TOPICS for topic in load(name, claims=True)]
    pages = {DOCS / f"{page.__name__}.md": "\n".join([BANNER, *page(topics)]) for page in (catalogue, discrepancies)}
    stale = {path: content for path, content in pages.items() if on_disk(path) != content}
    for path, content in stale.items():
        if check:
            print(difference(path, on_disk(path) or "", content), "Stale. To mend it, run: python tools/catalogue.py")
        else:
            write_aside(path, content)
            print(f"wrote {path}")
    return int(check and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
