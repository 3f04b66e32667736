"""Records what a release offers, for the tests of every later one.

    RINGLESS=BINARY python tests/released/record.py tests/data/COMMIT

Run it once, with the release's binary, and with its Python package installed.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from python_api import described

RINGLESS = os.path.abspath(os.environ["RINGLESS"])

#: One short run of each kind of solver and of file.
RUNS = {
    "elements": "advection points=48 elements=6 initial=sin(pi*x)",
    "gas": "sod points=64 reference_cells=64",
    "water": "dam_break points=48 scheme=legendre elements=6 boundary=wall",
    "stiff": "kdv points=64 interval=-pi,pi initial=0.3*sin(x)",
    "disc": "rotation points=48 initial=hypot(x-0.5,y-0.5)<0.3 interval=0,1",
    "bubble": "boussinesq points=16",
}
#: The keys that no built-in case sets.
KEYS = [
    "advection points=33 scheme=chebyshev boundary=inflow,outflow left=sin(t) source=-u*x",
    "advection points=32 dealias=true limiter=false start=samples stepper=ssprk3 t_start=0.01",
    "advection points=32 viscosity=0.1 dispersion=0.01 stepper=stiff exact=sin(x-t)*exp(-nu*t)",
    "sod points=64 gamma=1.6 scheme=weno5 boundary=inflow left=1 left_u=0 left_p=1 right_p=0.1",
    "dam_break points=64 gravity=2 initial_u=0.1 scheme=fd4 shock_distance=0.2 origin=computed",
    "burgers_plane points=16,24 interval_y=-1,1 viscosity=0.1 cuts=x=0.5 flux_y=u",
    "advection points=32 method=total-variation fidelity=2 iterations=3",
    "advection points=32 method=aaa tolerance=1e-6",
    "advection points=32 method=filter filter_shape=vandeven order=4",
]
#: Commands that print JSON, about the runs above.
PRINTING = [
    "reconstruct {0}/disc --json",
    "reconstruct {0}/gas --json --with u,p --origin computed",
    "reconstruct {0}/elements --json --method aaa",
    "info {0}/elements --json",
]


def run(command, folder):
    words = [RINGLESS, *command.split()]
    return subprocess.run(words, cwd=folder, check=True, capture_output=True, text=True).stdout


def with_settings(text):
    case, *settings = text.split()
    return " --set ".join([case, "t_end=0.1", "snapshots=2", *settings])


def pointers(value, path=""):
    """The JSON pointer of each key. The first item of a list stands for all."""
    items = dict(enumerate(value[:1])) if isinstance(value, list) else value
    if not isinstance(items, dict) or not items:
        return [path]
    return [each for key, item in items.items() for each in pointers(item, f"{path}/{key}")]


def flags(folder):
    commands = re.findall(r"^  (\w+)  ", run("--help", folder).split("Options:")[0], re.MULTILINE)
    for command in [name for name in commands if name != "help"]:
        found = re.findall(r"^ +(?:-h, )?(--[\w-]+)( <)?", run(f"{command} --help", folder), re.M)
        yield f"{command}: {' '.join(sorted(flag + '=' * bool(value) for flag, value in found))}\n"


def keys(name, scratch):
    commands = [
        f"case {name}/cases/{file.name} --set points={32 if is_plane(file) else 65}"
        for file in sorted((scratch / name / "cases").iterdir())
    ]
    commands += [f"case {with_settings(text)}" for text in KEYS]
    for number, command in enumerate(commands):
        run(command := f"{command} --out run{number}", scratch)
        file = f"run{number}/summary.json"
        yield command, file, json.loads((scratch / file).read_text())
    for command in [each.format(name) for each in PRINTING]:
        yield command, "-", json.loads(run(command, scratch))


def is_plane(case):
    return re.search(r'^solver = "(boussinesq|.*-plane)"', case.read_text(), re.MULTILINE)


def main():
    folder = Path(sys.argv[1]).resolve()
    (folder / "cases").mkdir(parents=True)
    for case in re.findall(r"^(\w+)  ", run("cases", folder), re.MULTILINE):
        (folder / "cases" / f"{case}.toml").write_text(run(f"cases {case}", folder))
    for name, text in RUNS.items():
        run(f"case {with_settings(text)} --out {name}", folder)
        shutil.rmtree(folder / name / "figures")
        for file in ["report.html", "summary.json"]:
            (folder / name / file).unlink()
    (folder / "flags.txt").write_text("".join(flags(folder)))
    (folder / "python.json").write_text(json.dumps(described(), indent=0) + "\n")
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(folder, Path(scratch) / folder.name)
        found = keys(folder.name, Path(scratch))
        paragraphs = [f"{how}\n{file}\n{' '.join(pointers(it))}\n\n" for how, file, it in found]
    (folder / "keys.txt").write_text("".join(paragraphs))


if __name__ == "__main__":
    main()
