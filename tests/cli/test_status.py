"""Only a finding exits with 1. A fault of ours, or of the machine, exits with 4 and a short message."""

import errno
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from foundsym.support.errors import DerivationError, InputError, InternalError

START = "from foundsym import *\nimport sympy as sp\ntopic = Topic('t')\nx = Variable('x', 0, 1)\n"
CHECK = ["check", "x", "--against", "2x", "--var", "x=0..1"]
PLATE = ["plate", "--rigid", "all", "--nu", "0.3", "--a0", "1", "--scheme", "paper"]
IMPEDANCE = ["impedance", "examples/footings.csv"]

full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


def raiser(error):
    def fail(*_, **__):
        raise error

    return fail


def derivation_file(folder, line, name="mine.py"):
    (folder / name).write_text(START + line, encoding="utf-8")
    return folder / name


def run_command(root, arguments, unbuffered="", **streams):
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    command = [sys.executable, "-m", "foundsym", *arguments]
    return subprocess.run(command, cwd=root, env=environment, text=True, check=False, **streams)


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("no such name"), 2, "error: no such name"),
        (DerivationError("no closed form"), 3, "error: no closed form"),
        (DerivationError("it is false", is_refuted=True), 1, "error: it is false"),
        (InternalError("proved and refuted"), 4, "internal error: InternalError: proved and refuted"),
        (ValueError("long " * 1000 + "\nlines" * 100), 4, "internal error: ValueError: long"),
        (RecursionError("too deep"), 4, "RecursionError"),
        (MemoryError(), 4, "out of memory"),
        (SystemExit(1), 4, "SystemExit"),
        (ChildProcessError("a worker process ended"), 4, "a worker process ended"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_each_exception_has_its_status_and_a_short_message(cli, monkeypatch, error, status, message):
    monkeypatch.setattr("foundsym.cli.plate.run", raiser(error))
    result = cli(*PLATE)
    assert result.status == status and message in result.err
    assert "Traceback" not in result.err and len(result.err) < 500


def test_a_traceback_can_be_asked_for(cli, monkeypatch):
    monkeypatch.setattr("foundsym.cli.plate.run", raiser(KeyError("k")))
    monkeypatch.setenv("FOUNDSYM_TRACEBACK", "1")
    result = cli(*PLATE)
    assert result.status == 4 and "Traceback" in result.err


def test_help_holds_and_an_unknown_flag_is_bad_input(cli):
    status, out, _ = cli("verify", "--help")
    assert status == 0 and "usage: foundsym verify" in out
    assert cli("verify", "--no-such-flag").status == 2


@pytest.mark.parametrize(
    "line",
    [
        "Derivation().integrate(x, (x, 0, 1))",
        "topic.claim('c', Equal(x, x))",
        "topic.claim('c', Measured('m', lambda: Derivation().integrate(x, (x, 0, 1)), 0, 1))",
    ],
)
def test_a_bug_deep_in_our_code_is_not_blamed_on_the_user(cli, monkeypatch, tmp_path, line):
    bug = eval("lambda *_, **__: len(5)", {"__name__": "foundsym.cas.example"})
    monkeypatch.setattr("foundsym.cas.derivation.integrated", bug)
    monkeypatch.setattr(import_module("foundsym.verify.claims"), "compare", bug)
    result = cli("verify", derivation_file(tmp_path, line))
    assert result.status == 4 and "internal error: TypeError" in result.err
    assert ("mine.py, line 5" in result.err) == ("integrate" in line)


@pytest.mark.parametrize(
    "line",
    [
        "Variable(3)",
        "Equal()",
        "topic.formula('f', None, x)",
        "Derivation(5)",
        "Derivation().integrate(None, (x, 0, 1))",
        "Derivation().prove('shapes', sp.eye(2), sp.eye(3))",
        "sp.Poly(sp.sin(x), x)",
        "(lambda f: f(f))(lambda f: f(f))",
        "from foundsym.generated import sliding; sliding.f4_rigid(*[-1] * sliding.f4_rigid.__code__.co_argcount)",
        "topic.claim('c', Measured('m', lambda: {}[0], 0, 1))",
        "topic.claim('c', Measured('m', lambda: None, 0, 1))",
        "topic.claim('c', Printed('1.0', lambda: 'one'))",
        "import failing_helper; topic.claim('c', Measured('m', failing_helper.measure, 0, 1))",
    ],
)
def test_a_mistake_in_the_users_code_is_bad_input(cli, tmp_path, line):
    (tmp_path / "failing_helper.py").write_text("def measure(): return {}[0]", encoding="utf-8")
    result = cli("verify", derivation_file(tmp_path, line))
    assert result.status == 2 and "declares nothing" not in result.err, result


@pytest.mark.parametrize(
    "line",
    [
        "contradict()",
        "topic.claim('c', Measured('m', contradict, 0, 1))",
        "topic.claim('c', Property(contradict, (x,)))",
        "topic.claim('c', Equal(x, x)); raise MemoryError",
    ],
)
def test_a_contradiction_is_never_a_verdict_or_bad_input(cli, tmp_path, line):
    start = "from foundsym.support.errors import InternalError\ndef contradict(*_): raise InternalError('both')\n"
    assert cli("verify", derivation_file(tmp_path, start + line)).status == 4


def test_a_contradiction_under_a_checked_function_is_no_counterexample(cli, tmp_path):
    file = derivation_file(tmp_path, "from foundsym.support.errors import *\ndef f(x): raise InternalError('both')")
    assert cli("check", "--python", f"{file}:f", "--against", "x", "--var", "x=0..1").status == 4


@pytest.mark.parametrize(("is_refuted", "status"), [(True, 1), (False, 3)])
def test_a_failed_step_keeps_its_status_and_line_in_a_worker(cli, tmp_path, is_refuted, status):
    line = f"raise DerivationError('a step', is_refuted={is_refuted})"
    result = cli("verify", *(derivation_file(tmp_path, line, name) for name in ("a.py", "b.py")))
    assert result.status == status and "a.py, line 5: a step" in result.err


@full_disk
@pytest.mark.parametrize(
    ("arguments", "unbuffered"),
    [
        *(([*IMPEDANCE, "--format", name], "") for name in ("table", "csv", "json")),
        ([*IMPEDANCE, "--format", "csv"], "1"),
        (PLATE, ""),
        (CHECK, ""),
        ([*CHECK, "--json"], ""),
        (["--version"], ""),
        (["--help"], "1"),
    ],
)
def test_a_full_disk_under_stdout(root, arguments, unbuffered):
    with open("/dev/full", "wb") as full:
        run = run_command(root, arguments, unbuffered, stdout=full, stderr=subprocess.PIPE)
    assert run.returncode == 4
    assert run.stderr.endswith(f"foundsym: error: [Errno 28] {os.strerror(errno.ENOSPC)}\n")
    assert "Traceback" not in run.stderr


@full_disk
def test_a_full_disk_under_stderr_too(root):
    with open("/dev/full", "wb") as full:
        assert run_command(root, ["--version"], stdout=full, stderr=full).returncode == 4


def test_a_full_disk_under_a_file_is_not_bad_input(cli, monkeypatch, root, tmp_path):
    monkeypatch.setattr(Path, "write_bytes", raiser(OSError(errno.ENOSPC, "No space left on device")))
    result = cli("impedance", root / "examples/footings.csv", "--export", "matrix", "--out", tmp_path)
    assert result.status == 4 and "cannot write" in result.err


@pytest.mark.skipif(os.name != "posix", reason="Windows has another error for a closed pipe")
def test_a_closed_pipe_is_quiet(root):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        run = run_command(root, ["--help"], stdout=pipe, stderr=subprocess.PIPE)
    assert (run.returncode, run.stderr) == (141, "")
