import os
from pathlib import Path
from typing import NamedTuple

import hypothesis
import pytest

from foundsym.cli import main

hypothesis.settings.register_profile("local", deadline=None)
hypothesis.settings.register_profile("ci", deadline=None, derandomize=True, database=None)
hypothesis.settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "local"))


def pytest_collection_modifyitems(items):
    """The longest test starts first, so that no core idles at the end."""
    items.sort(key=lambda item: item.name != "test_the_whole_report")


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[1]
