"""Planes whose truth is known: a phantom's exact series, and real images with their modes cut."""

from collections.abc import Callable, Iterator
from pathlib import Path

import dipy
import nibabel
import numpy as np
import skimage
from numpy.typing import NDArray
from scipy.special import j1
from skimage.io import imread

Array = NDArray[np.float64]

# Shepp and Logan's head with Toft's contrasts: the value, the half axes, the centre and the angle.
ELLIPSES = [
    (1.0, 0.69, 0.92, 0.0, 0.0, 0),
    (-0.8, 0.6624, 0.874, 0.0, -0.0184, 0),
    (-0.2, 0.11, 0.31, 0.22, 0.0, -18),
    (-0.2, 0.16, 0.41, -0.22, 0.0, 18),
    (0.1, 0.21, 0.25, 0.0, 0.35, 0),
    (0.1, 0.046, 0.046, 0.0, 0.1, 0),
    (0.1, 0.046, 0.046, 0.0, -0.1, 0),
    (0.1, 0.046, 0.023, -0.08, -0.605, 0),
    (0.1, 0.023, 0.023, 0.0, -0.606, 0),
    (0.1, 0.023, 0.046, 0.06, -0.605, 0),
]
# The constants of `auto` were chosen with the first of these in view, and without the second.
SEEN = "camera astronaut brick grass moon text cell coins".split()
UNSEEN = (
    "chelsea coffee rocket gravel hubble_deep_field ihc retina page horse clock_motion "
    "microaneurysms motorcycle_left"
).split()


def turned(x: Array, y: Array, degrees: float) -> tuple[Array, Array]:
    z = (x + 1j * y) * np.exp(-1j * np.radians(degrees))
    return z.real, z.imag


def phantom(points: int) -> Array:
    """Its values on a Fourier grid of [-1, 1]²."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, points, endpoint=False)] * 2)
    total = np.zeros_like(x)
    for value, a, b, x0, y0, angle in ELLIPSES:
        along, across = turned(x - x0, y - y0, angle)
        total += value * (np.hypot(along / a, across / b) < 1)
    return total


def phantom_series(points: int) -> Array:
    """Its exact modes that the grid holds, summed there."""
    kx, ky = np.meshgrid(*[np.pi * np.fft.fftfreq(points, 1 / points)] * 2)
    modes = np.zeros_like(kx, dtype=complex)
    for value, a, b, x0, y0, angle in ELLIPSES:
        along, across = turned(kx, ky, angle)
        k = np.maximum(np.hypot(a * along, b * across), 1e-9)
        shift = np.exp(-1j * (kx * (x0 + 1) + ky * (y0 + 1)))
        modes += value * np.pi * a * b * j1(k) / (2 * k) * shift
    return np.asarray(np.fft.ifft2(modes).real * points**2)


def cut(image: Array, factor: int) -> Array:
    """The lowest modes of a square image, on a grid that is coarser by a factor."""
    kept = np.fft.fftfreq(len(image) // factor, factor / len(image)).round().astype(int)
    return np.asarray(np.fft.ifft2(np.fft.fft2(image)[np.ix_(kept, kept)]).real / factor**2)


def square(image: Array) -> Array:
    """Its middle, up to 512 points a side, scaled to a range of 1."""
    side = min(512, *image.shape) // 8 * 8
    top, left = [(length - side) // 2 for length in image.shape]
    middle = image[top : top + side, left : left + side].astype(float)
    return np.asarray((middle - middle.min()) / np.ptp(middle))


def photographs(names: list[str]) -> Iterator[tuple[str, Array]]:
    folder = Path(skimage.__file__).parent / "data"
    read: Callable[..., Array] = imread  # some releases give it no types
    for name in names:
        yield name, square(read(next(folder.glob(f"{name}.*")), as_gray=True))


def brains(seen: bool) -> Iterator[tuple[str, Array]]:
    folder = Path(dipy.__file__).parent / "data" / "files"
    slices = {"S0_10slices": [5]} if seen else {"S0_10slices": [0, 9], "aniso_vox": [8, 16]}
    if seen:
        yield "t1_coronal_slice", square(np.load(folder / "t1_coronal_slice.npy"))
    for name, numbers in slices.items():
        volume = np.squeeze(nibabel.load(folder / f"{name}.nii.gz").get_fdata())  # type: ignore[attr-defined]
        for number in numbers:
            yield f"{name} {number}", square(volume[:, :, number])
