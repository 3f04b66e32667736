"""`auto` on the families that no fit has seen: `python training/survey.py BINARY [BINARY ...]`."""

import argparse
import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from families import HELD_OUT
from grids import Array, Line, wrapped

POINTS = 4001


@dataclass(frozen=True)
class Verdict:
    gain: float
    # Whether a jump was reported over three cells from any true one.
    has_false_jump: bool
    # The true jumps above a tenth of the range, and those of them that were not reported.
    large: int
    missed: int
    # The share of the points at which the estimate held, and its mean over that of the error.
    held: float
    estimate: float


def lines(name: str, count: int, seed: int) -> list[Line]:
    """A few lines of each run, so that many settings take part."""
    rng = np.random.default_rng([seed, list(HELD_OUT).index(name)])
    chosen: list[Line] = []
    while len(chosen) < count:
        chosen += [line for line in HELD_OUT[name](rng) if line.view != "evened"][:3]
    return chosen[:count]


def reconstruct(binary: str, line: Line, *options: str) -> tuple[Array, list[float]]:
    """The columns of the result, and the places of the jumps."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.csv"), Path(folder, "out.npy")
        np.savetxt(source, np.c_[line.grid.x, line.u], "%.17g", ",", header="x,u", comments="")
        command = [binary, "reconstruct", str(source), "--grid", line.grid.kind, *options]
        command += ["--points", str(POINTS), "--out", str(result), "--json"]
        said = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        return np.load(result).T, [jump["x"] for jump in said["jumps"]]


def judge(binary: str, options: list[str], line: Line) -> Verdict:
    (x, own, estimate), found = reconstruct(binary, line, "--error", *options)
    exact, raw = line.truth.at(x), reconstruct(binary, line, "--method", "none")[0][1]
    error, size = np.abs(own - exact), np.ptp(exact)

    def is_among(place: float, others: list[float]) -> bool:
        return bool((np.abs(wrapped(np.array(others) - place)) <= 3 * line.grid.w.max()).any())

    steps = {place: abs(line.truth.step(place)) for place in line.truth.jumps}
    large = [place for place, step in steps.items() if step > 0.1 * size]
    true = [place for place, step in steps.items() if step > 1e-6 * size]
    return Verdict(
        gain=np.abs(raw - exact).mean() / error.mean(),
        has_false_jump=not all(is_among(place, true) for place in found),
        large=len(large),
        missed=sum(not is_among(place, found) for place in large),
        held=(error <= estimate).mean(),
        estimate=estimate.mean() / error.mean(),
    )


def row(name: str, verdicts: list[Verdict]) -> str:
    gains = [verdict.gain for verdict in verdicts]
    missed, large = (sum(getattr(each, key) for each in verdicts) for key in ("missed", "large"))
    cells = [
        name,
        str(len(verdicts)),
        f"{np.median(gains):.1f}",
        f"{min(gains):.2f}",
        str(sum(verdict.has_false_jump for verdict in verdicts)),
        f"{missed} of {large}",
        f"{100 * np.mean([verdict.held for verdict in verdicts]):.0f} %",
        f"{np.median([verdict.estimate for verdict in verdicts]):.1f}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", nargs="+")
    parser.add_argument("--count", type=int, default=45)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--origin")
    asked = parser.parse_args()
    options = ["--origin", asked.origin] if asked.origin else []
    families = {name: lines(name, asked.count, asked.seed) for name in HELD_OUT}
    for binary in asked.binaries:
        print(f"\n{binary}\n")
        heading = "Lines | Median gain | Worst gain | False jump | Missed | Estimate held"
        print(f"| Family | {heading} | Estimate over error |\n{'|---' * 8}|")
        everything: list[Verdict] = []
        for name, family in families.items():
            with ThreadPoolExecutor(2) as pool:
                verdicts = list(pool.map(partial(judge, binary, options), family))
            print(row(name, verdicts), flush=True)
            everything += verdicts
        print(row("all", everything))


if __name__ == "__main__":
    main()
