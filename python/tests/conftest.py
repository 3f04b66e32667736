import os
import subprocess
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("agg")
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.fixture
def data():
    return ROOT / "tests/data"


@pytest.fixture
def command():
    """Runs the program that cargo built, and returns what it prints."""

    def run(arguments):
        words = [ROOT / os.environ.get("RINGLESS", "target/debug/ringless"), *arguments.split()]
        done = subprocess.run(words, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
