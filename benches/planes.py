"""`auto` on planes, beside DIPY's gibbs_removal, scikit-image's total variation and our filter.

    python benches/planes.py --binary target/release/ringless [--quick]

Each cell has the mean and the rms error as shares of the raw interpolant's, and the seconds.
The peers return values at the nodes. They get the better of a Fourier and a linear interpolation,
and total variation gets its best weight, all judged against the truth; the search is not timed.
Ringless's times include its files.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from dipy.denoise.gibbs import gibbs_removal
from pictures import SEEN, UNSEEN, Array, brains, cut, phantom, phantom_series, photographs
from scipy.ndimage import map_coordinates
from scipy.signal import resample
from skimage.restoration import denoise_tv_chambolle

WEIGHTS = np.geomspace(5e-4, 0.5, 13)
# A child's peak memory starts at its parent's, so a small parent measures it.
METER = """
import os, sys, time
start = time.perf_counter()
_, status, used = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)
sys.exit(status != 0)
"""


def ringless(binary: str, data: Array, method: str, points: int) -> tuple[Array, list[float]]:
    """The result; and the seconds, the processor's seconds and the megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        given, result = Path(folder, "in.npy"), Path(folder, "out.npy")
        np.save(given, data)
        flags = f"--grid fourier --grid-y fourier --method {method} --points {points}".split()
        command = [binary, "reconstruct", str(given), *flags, "--out", str(result)]
        costs = subprocess.check_output([sys.executable, "-S", "-c", METER, *command]).split()[-3:]
        return np.load(result), [float(cost) for cost in costs]


def errors(result: Array, truth: Array) -> Array:
    return np.array([np.abs(result - truth).mean(), np.sqrt(((result - truth) ** 2).mean())])


def peer(method: Callable[[Array], Array], data: Array, truth: Array) -> tuple[Array, float]:
    start = time.perf_counter()
    nodes = method(data.copy())
    seconds, points = time.perf_counter() - start, len(truth)
    places = np.mgrid[:points, :points] * len(data) / points
    linear = map_coordinates(nodes, places, order=1, mode="grid-wrap")
    fourier = resample(resample(nodes, points, axis=0), points, axis=1)
    return np.minimum(errors(linear, truth), errors(fourier, truth)), seconds


def row(binary: str, name: str, data: Array, truth: Array) -> str:
    results = []
    for method in ["none", "auto", "filter"]:
        result, costs = ringless(binary, data, method, len(truth))
        results.append((errors(result, truth), costs[0]))
    results.append(peer(gibbs_removal, data, truth))
    tries = [peer(partial(denoise_tv_chambolle, weight=w), data, truth) for w in WEIGHTS]
    best = min(tries, key=lambda result: result[0][0])
    results.append((np.min([result[0] for result in tries], axis=0), best[1]))
    shares = [(error / results[0][0], seconds) for error, seconds in results[1:]]
    cells = [f"{mean:.3f}; {rms:.3f}; {seconds:.2g} s" for (mean, rms), seconds in shares]
    return f"| {name} | {len(data)}² | " + " | ".join(cells) + " |"


def problems() -> Iterator[tuple[str, Array, Array]]:
    series, truth = phantom_series(128), phantom(512)
    yield "phantom", series, truth
    yield (
        "phantom, noise 0.02",
        series + np.random.default_rng(0).normal(0, 0.02, (128, 128)),
        truth,
    )
    for mark, seen in [("", False), (" (seen)", True)]:
        for name, image in [*brains(seen), *photographs(SEEN if seen else UNSEEN)]:
            for factor in [2, 4]:
                yield f"{name}, 1/{factor}{mark}", cut(image, factor), image


def sizes(binary: str, sides: list[int]) -> None:
    """The phantom, a photograph, and a filtered one, which is taken for a solver's output."""
    print("\n| Points | Edges | Texture | Filtered |\n|---|---|---|---|")
    photograph = cut(dict(photographs(["astronaut"]))["astronaut"], 2)
    for side in sides:
        texture = np.tile(photograph, (side // 256, side // 256))
        factors = np.exp(-3000 * np.abs(2 * np.fft.fftfreq(side)) ** 16)
        filtered = np.fft.ifft2(np.fft.fft2(texture) * np.outer(factors, factors)).real
        costs = [
            ringless(binary, data, "auto", 2 * side)[1]
            for data in [phantom_series(side), texture, filtered]
        ]
        cells = [f"{wall:.2g} s; {busy:.2g} s; {memory:.0f} MB" for wall, busy, memory in costs]
        print(f"| {side}² | " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", required=True)
    parser.add_argument("--quick", action="store_true", help="one row of each table")
    parser.add_argument("--sizes", action="store_true", help="only the table of sizes")
    arguments = parser.parse_args()
    if not arguments.sizes:
        print("| Data | Points | auto | filter | DIPY | scikit-image |\n" + "|---" * 6 + "|")
        for name, data, truth in problems():
            print(row(arguments.binary, name, data, truth), flush=True)
            if arguments.quick:
                break
    sizes(arguments.binary, [256] if arguments.quick else [256, 512, 1024])


if __name__ == "__main__":
    main()
