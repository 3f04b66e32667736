"""Time Ringless beside other solvers on the Boussinesq bubble, for each right-hand side.

    pip install pyfftw 'fluidsim[fft]'
    python3 benches/boussinesq.py [--sizes 512 1024] [--peers fluidsim dedalus fftw-floor] [--mpi]

The programs take turns for several rounds, because a shared machine's speed drifts. The table has
each one's median and least time. Each ratio is given as the median over the rounds, with its
range, and as that of the least times, which is nearest to an idle machine's.

"2 copies" are two runs at once that share nothing, at half the slower one's time: the most that
two threads or ranks could gain on this machine. --mpi needs Open MPI, and for fluidsim
`pip install mpi4py fluidfft-fftwmpi`.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
LEVELS = ["avx512", "avx2", "sse4", "scalar"]


def built(*arguments: str, mpi: bool) -> str:
    """The program that a command of Cargo builds."""
    features = ["--features", "mpi"] if mpi else []
    command = ["cargo", *arguments, *features, "--quiet", "--message-format", "json"]
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    paths = [json.loads(line).get("executable") for line in output.stdout.splitlines()]
    return str([path for path in paths if path][-1])


def timer(mpi: bool) -> str:
    return built("bench", "-p", "ringless-solvers", "--bench", "boussinesq", "--no-run", mpi=mpi)


def measured(commands: list[list[str]]) -> dict[str, Any]:
    """The report of the slowest of some programs that run at once, with its time shared out."""
    running = [subprocess.Popen(line, cwd=ROOT, stdout=subprocess.PIPE) for line in commands]
    reports = [json.loads(process.communicate()[0].splitlines()[-1]) for process in running]
    slowest: dict[str, Any] = max(reports, key=lambda report: report["seconds_per_rhs"])
    return slowest | {"seconds_per_rhs": slowest["seconds_per_rhs"] / len(commands)}


def programs(binary: str, n: int, peers: list[str], mpi: bool) -> dict[str, list[list[str]]]:
    steps = str(max(2, 8 * 512**2 // n**2))
    peer = [sys.executable, "benches/peers.py", "--n", str(n), "--steps", steps]
    every = {name: [[*peer, name]] for name in peers}
    if mpi:
        every |= {f"{name}, 2 ranks": [[*peer, name, "--threads", "2"]] for name in peers}
    for cap in LEVELS:
        capped = ["env", f"RINGLESS_SIMD={cap}", binary]
        level, one = measured([[*capped, "8", "1", "1"]])["vectors"], [*capped, str(n), "1", steps]
        every[f"{level}, 1 thread"] = [one]
        if level != "scalar":
            every[f"{level}, 2 threads"] = [[*capped, str(n), "2", steps]]
            every |= {f"{level}, 2 ranks": [["mpirun", "-n", "2", *one]]} if mpi else {}
            every[f"{level}, 2 copies"] = [one, one]
    return every


def gain(rounds: list[dict[str, float]], name: str, over: str) -> str:
    ratios = [times[over] / times[name] for times in rounds]
    best = min(times[over] for times in rounds) / min(times[name] for times in rounds)
    spread = f"({min(ratios):.2f} to {max(ratios):.2f})"
    return f"{statistics.median(ratios):.2f} {spread}, {best:.2f} × {over}"


def show_times(n: int, every: dict[str, list[list[str]]], peers: list[str], count: int) -> None:
    rounds = [
        {name: measured(commands)["seconds_per_rhs"] for name, commands in every.items()}
        for _ in range(count)
    ]
    for name in every:
        level, _, kind = name.partition(", ")
        rivals = [] if kind == "1 thread" else [f"{level}, 1 thread"]
        if level not in peers:
            suffix = {"1 thread": "", "2 ranks": ", 2 ranks"}.get(kind)
            rivals += [peer + suffix for peer in peers if suffix is not None]
        gains = "; ".join(gain(rounds, name, over) for over in rivals if over in every)
        own = [1e3 * times[name] for times in rounds]
        both = f"{statistics.median(own):>7.2f},{min(own):>6.2f} ms"
        print(f"{n:>5}²  {name:<20}{both}  {gains}", flush=True)


def megabytes(command: str, n: int, ranks: int) -> float:
    """The most that any one process holds during a short run, with its snapshots."""
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    keys = [f"--set=points={n}", f"--set=t_end={4 / n}"]
    with tempfile.TemporaryDirectory() as folder:
        line = [*launcher, command, "solve", "boussinesq", *keys, "--out", folder]
        _, status, usage = os.wait4(subprocess.Popen(line, stdout=subprocess.DEVNULL).pid, 0)
    if status != 0:
        sys.exit(f"{line} failed")
    return usage.ru_maxrss * 1024 / 1e6


def show_memory(n: int, mpi: bool) -> None:
    command = built("build", "--release", mpi=mpi)
    for ranks in [1, 2, 4, 8] if mpi else [1]:
        own, idle = megabytes(command, n, ranks), megabytes(command, 16, ranks)
        print(f"{n:>5}²  on {ranks}: {own:.0f} MB each, of which {idle:.0f} on any grid")


def main() -> None:
    cli = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    cli.add_argument("--sizes", type=int, nargs="*", default=[512, 1024])
    cli.add_argument("--peers", nargs="*", default=["fluidsim"])
    cli.add_argument("--rounds", type=int, default=9)
    cli.add_argument("--mpi", action="store_true", help="also on two ranks")
    cli.add_argument("--memory", type=int, nargs="*", default=[1024], metavar="SIZE")
    args = cli.parse_args()

    binary = timer(args.mpi)
    for n in args.sizes:
        show_times(n, programs(binary, n, args.peers, args.mpi), args.peers, args.rounds)
    for n in args.memory:
        show_memory(n, args.mpi)


if __name__ == "__main__":
    main()
