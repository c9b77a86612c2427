"""coverage.py and debuggers see a user's function, though a time limit watches it."""

import bdb
import json
import os
import subprocess
import sys
import time

import pytest

from foundsym.support.deadline import watched_closely, within

USERS_CODE = """\
def size(x):
    if x < 0:
        return -x
    if x > 5:
        return "never"
    return x

def hangs(x):
    return spin()

def spin():
    while True:
        x = 1
"""

USERS_TEST = """\
import mine
from foundsym.cli import main
from foundsym.testing import assert_matches

def test():
    assert_matches(mine.size, "abs(x)", "x=-1..1")
    status = main(["check", "--python", "mine:hangs", "--against", "x", "--var", "x=0..1", "--seconds", "1"])
    assert status == 3
    return "after the limit"

test()
"""


@pytest.mark.parametrize("core", ["ctrace", "pytrace"])
def test_coverage_sees_the_function_and_one_that_hangs_is_still_stopped(tmp_path, core):
    (tmp_path / "mine.py").write_text(USERS_CODE, encoding="utf-8")
    (tmp_path / "trial.py").write_text(USERS_TEST, encoding="utf-8")
    for arguments in (["run", "--branch", "--include=mine.py,trial.py", "trial.py"], ["json", "--quiet"]):
        command = [sys.executable, "-m", "coverage", *arguments]
        environment = os.environ | {"COVERAGE_CORE": core}
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
        assert (run.returncode, run.stderr) == (0, "")
    files = json.loads((tmp_path / "coverage.json").read_text(encoding="utf-8"))["files"]
    assert {name: file["missing_lines"] for name, file in files.items()} == {"mine.py": [5], "trial.py": []}
    assert files["mine.py"]["missing_branches"] == [[4, 5]]


def double(x):
    twice = 2 * x
    return twice


def double_and_hang():
    x = double(1)
    while True:
        x += 1


class Debugger(bdb.Bdb):
    """Stops once in `double`, waits there, and then clears its breakpoint and continues."""

    def __init__(self, pause):
        super().__init__()
        self.pause, self.seen = pause, []
        self.set_break(__file__, double.__code__.co_firstlineno + 2)

    def user_line(self, frame):
        if frame.f_code is double.__code__:
            self.seen.append(frame.f_locals["twice"])
            time.sleep(self.pause)
            self.clear_all_breaks()
        self.set_continue()


def test_a_debugger_stops_in_the_function_and_its_pause_is_not_counted():
    debugger = Debugger(pause=1.2)
    assert debugger.runcall(lambda: within(1, lambda: watched_closely(lambda: double(4)))) == 8
    assert debugger.seen == [8]


def test_the_limit_holds_after_a_debugger_has_left():
    debugger = Debugger(pause=0)
    assert debugger.runcall(lambda: within(0.5, lambda: watched_closely(double_and_hang))) is None
    assert debugger.seen == [2]
