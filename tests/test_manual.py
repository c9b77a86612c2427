"""Every example in the README and the docs is run, page by page, and must print what the page shows."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


def run_console(text, cli):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        program, *arguments = shlex.split(command)
        if program == "python":
            run = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)
            status, out, err = run.returncode, run.stdout, run.stderr
        else:
            status, out, err = cli(*arguments)
        refused, failed = "foundsym: error" in shown, "refuted:" in shown
        printed = (err if refused else out).replace("\\", "/")
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), (command, out, err)
        assert status == (2 if refused else 1 if failed else 0), command


def apply_diff(text, folder):
    heading, old, new = text.splitlines()
    path = folder / heading.removeprefix("--- ")
    before = path.read_text(encoding="utf-8")
    assert before.count(old[1:]) == 1
    path.write_text(before.replace(old[1:], new[1:]), encoding="utf-8")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=() if page.name == "README.md" else pytest.mark.slow)
        for page in PAGES
        if blocks_of(page)
    ],
)
def test_the_examples(page, tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for kind, text in blocks_of(page):
        if kind in ("python", "csv"):  # a file, named on its first line
            name, _, content = text.partition("\n")
            (tmp_path / name.removeprefix("# ")).write_text(content, encoding="utf-8")
        elif kind == "pycon":
            session = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
            result = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(session)
            assert result.attempted and not result.failed
        elif kind == "console":
            run_console(text, cli)
        elif kind == "diff":
            apply_diff(text, tmp_path)
        else:
            assert kind in ("sh", "text")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r'(?:\]\(|src=")([\w./]+\.\w+)(?:#([\w-]+))?', page.read_text(encoding="utf-8")):
        headings = re.findall(r"^#+ (.*)", (page.parent / file).read_text(encoding="utf-8"), re.M)
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
        ]


def test_the_readme_counts_the_discrepancies():
    rows = re.findall(r"^\| (?!Where|---)", (ROOT / "docs/discrepancies.md").read_text(encoding="utf-8"), re.M)
    assert f"[{len(rows)} discrepancies]" in PAGES[0].read_text(encoding="utf-8")


def test_the_list_of_trusted_files_is_whole_and_gives_their_size():
    package, listed = ROOT / "foundsym", set()
    text = (ROOT / "docs" / "trust.md").read_text(encoding="utf-8")
    for names, stated in re.findall(r"^\| (`\w+/.*`) \| ([\d,]+) \|", text, re.M):
        paths = [package / name for name in re.findall(r"`(.*?)`", names)]
        files = {file for path in paths for file in (path.glob("*.py") if path.is_dir() else [path])}
        lines = sum(len(file.read_text(encoding="utf-8").splitlines()) for file in files)
        assert int(stated.replace(",", "")) == pytest.approx(lines, rel=0.1), names
        listed |= files
    assert {*package.glob("prover/**/*.py"), *package.glob("roundoff/*.py")} <= listed
