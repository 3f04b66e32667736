"""Runs every lesson, checks the output that it quotes, and draws its picture again.

`REDRAW=1 pytest tests/course.py` stores the new pictures. It needs the Python package installed.
"""

import json
import os
import re
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from documented_commands import ROOT, check_quoted, run
from PIL import Image

matplotlib.use("agg")
LESSONS = sorted((ROOT / "docs/course").glob("[0-9]*.md"))
# A block of code, then perhaps its picture, then perhaps its output.
EXAMPLE = re.compile(
    r"```(sh|python)\n(.*?)```\s*(?:!\[[^\n]*\]\(([^)]*)\)\s*)?(?:```text\n(.*?)```)?", re.DOTALL
)


def changed_share(stored, drawn):
    """That of the inked pixels. Thumbnails hide how a font or a rounding error is drawn."""
    pictures = [Image.open(path).convert("RGB").resize((128, 80)) for path in (stored, drawn)]
    old, new = (np.asarray(picture, float) for picture in pictures)
    return (abs(old - new).max(axis=2) > 24).sum() / (old.min(axis=2) < 231).sum()


def figure_of(output, text):
    """A command names its figure, or else the lesson names one of its report's."""
    kind, path = re.search(r"^(Figure|Report): (.*)", output, re.MULTILINE).groups()
    if kind == "Figure":
        return Path(path)
    return Path(path).parent / re.search(r"The picture is `(.*?)`", text)[1]


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_a_lesson_prints_and_draws_what_it_shows(lesson, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: (plt.savefig("shown.png", dpi=150), plt.close()))
    text, names = lesson.read_text(), {}
    examples = EXAMPLE.findall(text)
    assert sum(bool(example[2]) for example in examples) == text.count("![") == 1
    assert sum(bool(example[3]) for example in examples) == text.count("```text")
    for language, code, picture, quoted in examples:
        if language == "python":
            with plt.rc_context({"figure.figsize": (6.4, 3.5), "figure.autolayout": True}):
                exec(code, names)
            check_quoted(quoted, capsys.readouterr().out)
        else:
            outputs = [run(command, tmp_path, quoted) for command in code.splitlines()]
        if picture:
            drawn = Path("shown.png") if language == "python" else figure_of(outputs[0], text)
            if os.environ.get("REDRAW"):
                Image.open(drawn).convert("RGB").quantize(255).save(lesson.parent / picture)
            # A curve of rounding errors differs between processors, and has an eighth of the ink.
            assert changed_share(lesson.parent / picture, drawn) < 0.2, f"{picture} is stale"


def test_the_notebook_has_every_lesson_and_its_python():
    cells = json.loads((ROOT / "python/notebooks/course.ipynb").read_text())["cells"]
    whole = "\n".join("".join(cell["source"]) for cell in cells)
    for lesson in LESSONS:
        assert lesson.name in whole
        for language, code, _, _ in EXAMPLE.findall(lesson.read_text()):
            lines = [line for line in code.splitlines() if not line.startswith("import ")]
            assert language == "sh" or "\n".join(lines).strip() in whole, lesson.name
