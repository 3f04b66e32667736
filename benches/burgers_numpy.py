"""Time `ringless solve burgers_legendre` beside the same scheme with dense NumPy matrices.

    cargo build --release && python3 benches/burgers_numpy.py

Both run on one thread, in turns, and the best time of each counts. Ringless is timed as a whole
process, with its set-up and its HDF5 file; NumPy is timed on its loop alone. Needs numpy and h5py.
"""

import os

# Before NumPy loads: one thread, and the BLAS kernel that it would choose by itself.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import argparse
import math
import subprocess
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
T_END = math.pi / 2


def run_ringless(binary: Path, points: int) -> tuple[float, Array, Array]:
    """The seconds taken, the nodes and the last snapshot."""
    with tempfile.TemporaryDirectory() as folder:
        settings = ["--set", f"points={points}", "--set", "snapshots=1", "--threads", "1"]
        command = [str(binary), "solve", "burgers_legendre", *settings, "--out", folder]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        with h5py.File(Path(folder) / "snapshots.h5") as file:
            return seconds, file["x"][:], file["u"][-1]


def run_numpy(x: Array) -> tuple[float, Array]:
    """The seconds taken and the last state."""
    n = len(x) - 1
    modes = np.polynomial.legendre.legvander(x, n)
    last = modes[:, n]
    w = 2 / (n * (n + 1) * last**2)
    minus_d = -np.outer(last, 1 / last) / (x[:, None] - x + np.eye(n + 1))
    minus_d -= np.diag(minus_d.sum(axis=1))
    sigma = np.exp(-36 * (np.arange(n + 1) / n) ** 16)
    smooth = (modes * (sigma / (w @ modes**2))) @ (modes.T * w)
    penalty = float(1 / w[0])

    def rhs(u: Array) -> Array:
        left, right = u.item(0), u.item(-1)
        godunov = max(right, -left, 0.0) ** 2
        slope: Array = minus_d @ (u * u)
        slope[0] += penalty * (godunov - left * left)
        slope[-1] -= penalty * (godunov - right * right)
        return slope

    u = 0.5 + np.sin(np.pi * x)
    bound, spacing, t = float(np.abs(u).max()), float(x[1] - x[0]), 0.0
    start = time.perf_counter()
    while t < T_END:
        speed = 2 * max(bound, abs(u.item(0)), abs(u.item(-1)))
        steps_left = max(1, math.ceil((T_END - t) * speed / spacing - 1e-4))
        dt = (T_END - t) / steps_left
        t = T_END if steps_left == 1 else t + dt
        v = u + dt * rhs(u)
        v = 0.75 * u + 0.25 * (v + dt * rhs(v))
        u = smooth @ (u / 3 + 2 / 3 * (v + dt * rhs(v)))
    return time.perf_counter() - start, u


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--binary", type=Path, default=Path("target/release/ringless"))
    cli.add_argument("--points", type=int, default=257)
    cli.add_argument("--repeats", type=int, default=5)
    args = cli.parse_args()

    ours, theirs, difference = math.inf, math.inf, 0.0
    for _ in range(args.repeats):
        seconds, x, u = run_ringless(args.binary, args.points)
        numpy_seconds, numpy_u = run_numpy(x)
        ours, theirs = min(ours, seconds), min(theirs, numpy_seconds)
        difference = float(np.abs(u - numpy_u).max())
    print(f"Ringless {ours:.3f} s, NumPy {theirs:.3f} s: {theirs / ours:.1f} times faster")
    print(f"The solutions differ by {difference:.0e}.")
    if not difference < 1e-8:
        raise SystemExit("These are not the same scheme.")


if __name__ == "__main__":
    main()
