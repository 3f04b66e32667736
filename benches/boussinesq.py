"""Time Ringless beside other solvers on the Boussinesq bubble, for each right-hand side.

    pip install pyfftw 'fluidsim[fft]'
    python3 benches/boussinesq.py [--sizes 512 1024] [--peers fluidsim dedalus fftw-floor]

The programs take turns for several rounds, because a shared machine's speed drifts.
The table has each one's median time over the rounds, and the ratios of those.
"""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def seconds_per_rhs(command: list[str]) -> float:
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    return float(json.loads(output.stdout.splitlines()[-1])["seconds_per_rhs"])


def commands(n: int, peers: list[str]) -> dict[str, list[str]]:
    steps = str(max(2, 8 * 512**2 // n**2))
    bench = ["cargo", "bench", "-q", "-p", "ringless-solvers", "--bench", "boussinesq", "--"]
    peer = [sys.executable, "benches/peers.py", "--n", str(n), "--steps", steps]
    return {
        "Ringless, 1 thread": [*bench, str(n), "1", steps],
        "Ringless, 2 threads": [*bench, str(n), "2", steps],
        **{name: [*peer, name] for name in peers},
    }


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--sizes", type=int, nargs="+", default=[512, 1024])
    cli.add_argument("--peers", nargs="*", default=["fluidsim"])
    cli.add_argument("--rounds", type=int, default=5)
    args = cli.parse_args()

    for n in args.sizes:
        programs = commands(n, args.peers)
        rounds = [
            {name: seconds_per_rhs(command) for name, command in programs.items()}
            for _ in range(args.rounds)
        ]
        medians = {name: statistics.median(times[name] for times in rounds) for name in programs}
        for name, seconds in medians.items():
            ratio = seconds / medians["Ringless, 1 thread"]
            print(f"{n:>5}²  {name:<20}{1e3 * seconds:>8.2f} ms  {ratio:>5.2f} × one thread's time")


if __name__ == "__main__":
    main()
