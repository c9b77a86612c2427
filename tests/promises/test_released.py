"""What was written against a release, or stored with it, still works.

format_1 is release 1349639, and format_2 is 5eb3ae3. The stored results are those of the release itself.
"""

import csv
import io
import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
FORMATS = ("format_1", "format_2")
RELEASED = {name: json.loads((HERE / name / "surface.json").read_text(encoding="utf-8")) for name in FORMATS}
surface = runpy.run_path(str(Path(__file__).with_name("surface.py")))


def accepts_all_that_did(now, then):
    """Old parameters keep their place, kind and default, though one may gain a default. New ones are optional."""
    by_place = [p for p in then if "KEYWORD_ONLY" not in p]
    kept = [next((p for p in now if p == old or p.startswith(f"{old}=")), None) for old in then]
    new = [p for p in now if p not in kept]
    return all(kept) and kept[: len(by_place)] == now[: len(by_place)] and all("=" in p or "VAR_" in p for p in new)


@pytest.mark.parametrize("release", FORMATS)
def test_names_and_signatures(release):
    now, names = surface["names"](), RELEASED[release]["names"]
    if release == "format_1":
        # None is 16 as before, or 450 for a kind of formula that 16 is too tight for: what passed still passes.
        now["foundsym.Topic.formula"] = [
            p.replace("ulps KEYWORD_ONLY=None", "ulps KEYWORD_ONLY=16") for p in now["foundsym.Topic.formula"]
        ]
    assert [name for name in names if name not in now] == []
    assert [name for name, then in names.items() if not accepts_all_that_did(now[name], then)] == []


@pytest.mark.parametrize(
    "now",
    [["b P=1", "a P"], ["a P"], ["a P", "b P=2"], ["a P", "c P=0", "b P=1"], ["a P", "b P=1", "c KEYWORD_ONLY"]],
)
def test_a_break_of_a_signature_would_be_seen(now):
    assert not accepts_all_that_did(now, ["a P", "b P=1"])


@pytest.mark.parametrize("release", FORMATS)
def test_flags(release):
    now, flags = surface["flags"](), RELEASED[release]["flags"]
    for flag, (required, default, choices) in flags.items():
        is_longer_guard = flag == "emit --seconds" and float(now[flag][1]) >= float(default)
        assert (
            now[flag][0] <= required
            and (now[flag][1] == default or is_longer_guard)
            and set(choices) <= set(now[flag][2])
        ), flag
    commands = {flag.split()[0] for flag in flags}
    added = [flag for flag in now if flag not in flags and flag.split()[0] in commands]
    assert [flag for flag in added if now[flag][0]] == []


@pytest.mark.parametrize("command", surface["JSON_COMMANDS"])
def test_json_keys(command):
    keys = surface["key_paths"](surface["printed"](surface["JSON_COMMANDS"][command]))
    for release in FORMATS:  # one run serves them all
        assert set(RELEASED[release]["json"].get(command, ())) <= keys, release


@pytest.mark.parametrize(
    ("file", "checks"),
    [("format_1/vertical_disk.py", 7), ("format_1/every_declaration.py", 15), ("format_2/bar_and_series.py", 6)],
)
def test_a_stored_derivation_file(cli, tmp_path, file, checks):
    assert cli("generate", HERE / file, "--out", tmp_path).status == 0
    status, out, _ = cli("verify", HERE / file, "--kernels", tmp_path, "--json")
    assert status == 0 and len(json.loads(out)["results"]) == checks


@pytest.mark.parametrize(
    ("table", "flags", "rtol"),
    [
        ("format_1/footings", [], 1e-12),
        ("format_2/footings", [], 1e-12),
        # A solver's last digits depend on the BLAS, and on the order of its sums.
        ("format_2/on_layers", ["--method", "rigorous", "--profile", HERE / "format_2/layers.csv"], 1e-6),
    ],
)
def test_a_stored_case_table(cli, table, flags, rtol):
    now = csv.DictReader(io.StringIO(cli("impedance", HERE / f"{table}.csv", *flags, "--format", "csv").out))
    then = csv.DictReader(io.StringIO((HERE / f"{table}.results.csv").read_text(encoding="utf-8")))
    for new, old in zip(now, then, strict=True):
        # The surface coefficients once stood in for the embedded kx and ky, which was a wrong result.
        stood_in = table.startswith("format_1") and "Fig. 3" in old["notes"]
        corrected = {"dynamic_stiffness", "total_dashpot", "damping_ratio"} if stood_in else set()
        for column in old.keys() - {"notes"} - corrected:
            assert new[column] == old[column] or float(new[column]) == pytest.approx(float(old[column]), rel=rtol)
