import math
import os
import subprocess
import sys

import pytest

from foundsym.support.errors import DerivationError, InputError, InternalError
from foundsym.support.parallel import in_parallel

two_cores = pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two cores")


def test_results_keep_their_order_and_an_error_crosses_over():
    assert in_parallel(math.factorial, [5, 0, 3, 4]) == [120, 1, 6, 24]
    with pytest.raises(ValueError, match="negative"):
        in_parallel(math.factorial, [5, -1, 3])


@two_cores
def test_a_worker_that_dies_is_reported():
    with pytest.raises(ChildProcessError, match="status 7"):
        in_parallel(os._exit, [7, 7])


def test_a_script_needs_no_main_guard_and_no_process_is_left(tmp_path):
    script = """
import os
from foundsym.support.parallel import in_parallel
print(in_parallel(print, ["noise", "noise"]))
try:
    os.name == "posix" and print("left:", os.waitpid(-1, os.WNOHANG))
except ChildProcessError:
    pass
"""
    (tmp_path / "build.py").write_text(script, encoding="utf-8")
    run = subprocess.run([sys.executable, tmp_path / "build.py"], capture_output=True, text=True, check=True)
    assert run.stdout.replace("noise\n", "") == "[None, None]\n"


@two_cores
@pytest.mark.parametrize(
    ("raised", "error", "message"),
    [
        ("ValueError('holds', lambda: 0)", RuntimeError, "ValueError: .*holds"),
        ("type('Local', (InputError,), {})('local class')", InputError, "local class"),
        ("type('Local', (InternalError,), {})('local class')", InternalError, "local class"),
        ("type('Local', (DerivationError,), {})('local class')", DerivationError, "local class"),
        ("Misread('needs two arguments', 3)", InputError, "needs two arguments"),
        ("EOFError('not the pipe')", EOFError, "not the pipe"),
        ("MemoryError('none left')", MemoryError, "none left"),
    ],
)
def test_any_exception_crosses_over_as_its_own_kind(raised, error, message):
    imports = "from foundsym.support.errors import *\n"
    imports += "from foundsym.reading.vocabulary import Misread\n" if "Misread" in raised else ""
    with pytest.raises(error, match=message):
        in_parallel(exec, [f"{imports}raise {raised}"] * 2)


@two_cores
@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_busy_workers_end_with_their_host(ending):
    # The sum is one long call into compiled code, during which no other thread of the worker can run.
    job = "import os; os.write(2, b'busy\\n'); sum(range(4 * 10**9))"
    script = f"from foundsym.support.parallel import in_parallel; in_parallel(exec, [{job!r}] * 2)"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, bufsize=0) as host:
        assert [host.stderr.readline().strip() for _ in range(2)] == [b"busy", b"busy"]
        getattr(host, ending)()
        _, rest = host.communicate(timeout=10)  # the workers share this pipe, so it closes with the last of them
    assert rest == b""
