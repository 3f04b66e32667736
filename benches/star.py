"""The picture of the manual's page on planes.

python benches/star.py target/release/ringless docs/images/plane.png
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from planes import ringless

POINTS = 1024
# The rows and columns that are magnified.
CLOSE_UP = slice(560, 800), slice(560, 800)


def main(binary: str, picture: str) -> None:
    data = np.load(Path(__file__).parents[1] / "tests/data/planes/star.npz")["data"]
    raw, own = [ringless(binary, data, method, POINTS)[0] for method in ("none", "auto")]
    figure, axes = plt.subplots(1, 4, figsize=(12, 3.3), layout="constrained")
    panels = {
        "Raw, from 64² modes": raw,
        "Reconstructed": own,
        "Raw, magnified": raw[CLOSE_UP],
        "Reconstructed, magnified": own[CLOSE_UP],
    }
    for axis, (title, values) in zip(axes, panels.items(), strict=True):
        axis.imshow(values, vmin=raw.min(), vmax=raw.max(), origin="lower", cmap="turbo")
        axis.set(title=title, xticks=[], yticks=[])
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main(*sys.argv[1:])
