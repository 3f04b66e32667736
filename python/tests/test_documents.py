"""The docstrings, the manual and the notebooks run, and the types match the module."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
import ringless

ROOT = Path(__file__).resolve().parents[2]


def test_the_docstrings_examples_run():
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    public = [getattr(ringless, name) for name in [*ringless.__all__, "open"]]
    assert all(item.__doc__ for item in public)
    for item in [ringless, *public]:
        for test in finder.find(
            item,
            module=False if item is not ringless else None,
            globs={"np": np, "ringless": ringless},
        ):
            runner.run(test)
    assert runner.failures == 0 and runner.tries > 25


@pytest.mark.parametrize(
    "page", ["README.md", "docs/guides/reconstruct.md", "docs/python.md", "docs/equations.md"]
)
def test_the_manuals_examples_run(page):
    Path("tests").symlink_to(ROOT / "tests")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    exec("".join(blocks), {})


@pytest.mark.parametrize("name", ["tour", "course", "classics"])
def test_a_notebook_runs_and_is_stored_without_outputs(name):
    notebook = nbformat.read(ROOT / f"python/notebooks/{name}.ipynb", 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    assert any("image/png" in out.get("data", {}) for cell in code for out in cell.outputs)


def test_the_stubs_match_the_module():
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "mypy.stubtest",
            "ringless._core",
            "--mypy-config-file",
            ROOT / "pyproject.toml",
        ],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout


def test_the_options_are_the_command_lines(command):
    options = {name: text for name, _, text in ringless._core.options()}
    typed = (
        ringless._reconstruct.Keywords.__annotations__.keys()
        - ringless._hints.SpaceKeywords.__annotations__.keys()
    )
    assert typed == options.keys()
    usage = " ".join(command("reconstruct --help").split())
    for name, text in options.items():
        assert f"--{name.replace('_', '-')} " in usage and text.rstrip(".") in usage
        assert text in " ".join(ringless.reconstruct.__doc__.split())
