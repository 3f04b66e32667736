"""The fitted stencil. `reconstruct/src/model/` is the same in Rust.

Its result is u plus a difference of fluxes, each a weighted sum of third differences. A small
convolutional network chooses the weights from the local shape of the data. Every layer is applied
to four images of the data, with either sign and in either direction, so no image is preferred.
"""

from typing import Any

import numpy as np
from grids import Array

CHANNELS, DILATIONS = 12, (1, 2, 4, 8, 1, 3, 12, 2, 1)
# The third differences on so many faces to either side enter a flux.
TAPS = 5
# The sign and the direction of each image.
IMAGES = ((1, 1), (-1, 1), (1, -1), (-1, -1))
# Whether each feature changes its sign with that of the data, and with their direction.
ODD = [(1, 1), (1, 0), (1, 1), (1, 1), (1, 0), (1, 1), (1, 1), (1, 0)] + [(0, 0)] * 10
# After the weights of the flux come the logits of a jump, a kink and ringing, and two bounds.
WEIGHTS = 2 * TAPS + 3
# The fitted numbers: the first layer and its bias, the inner ones and theirs, and the last.
SHAPES = [
    (3 * len(ODD), CHANNELS),
    (CHANNELS,),
    (len(DILATIONS), 3 * 4 * CHANNELS, CHANNELS),
    (len(DILATIONS) * CHANNELS,),
    (CHANNELS, WEIGHTS + 5),
    (5,),
]
# A face hears the nodes within this distance.
REACH = sum(DILATIONS) + 16


def pooled(a: Array, half: int) -> Array:
    weights = (half + 1.0 - np.abs(np.arange(-half, half + 1))) / (half + 1) ** 2
    return np.convolve(np.pad(a, half, "edge"), weights, "valid")


def describe(x: Array, u: Array) -> tuple[Array, Array]:
    """On each face between two nodes of data of range 1: the features that these alone decide;
    and the third difference, its size nearby and further around, and that of the first one."""
    h, d1, d3 = np.diff(x), np.diff(u), u
    for order in (1, 2, 3):
        d3 = order * np.diff(d3) / (x[order:] - x[:-order])
    d3 = np.pad(d3, 1, "edge") * h**3
    wide1, wide3 = np.pad(d1, 1, "edge"), np.pad(d3, 1, "edge")
    d2, d4, d5 = (wide1[2:] - wide1[:-2]) / 2, (wide3[2:] - wide3[:-2]) / 2, np.diff(wide3, 2)
    near, far = np.sqrt(pooled(d3**2, 3)), np.sqrt(pooled(d3**2, 10))
    slope, rough = np.sqrt(pooled(d1**2, 8) + 1e-12), np.hypot(near, 1e-8)
    features = [d1 / slope, 2 * d2 / slope, d3 / slope / 2, d3 / rough, d4 / rough, d5 / rough / 3]
    features += [np.arcsinh(20 * d1 / slope) / 3, np.arcsinh(40 * d2 / slope) / 3]
    features += [np.log(rough / slope) / 3, np.log(slope) / 3 + 1, h / h.max() - 1]
    return np.array(features), np.array([d3, near, far, slope])


def roughness(u: Array, is_periodic: bool) -> list[float]:
    """How the differences of a whole line grow with their order, which tells of its scheme."""
    sizes, d = [], u
    for _ in range(5):
        d = np.diff(np.r_[d, d[0]] if is_periodic else d)
        sizes.append(np.log(d @ d + 1e-16) / 4)
    return [float(sizes[2] - sizes[0]), float(sizes[4] - sizes[2])]


def _shifted(xp: Any, a: Any, by: int) -> Any:
    """The values `by` faces further on, and zeros beyond the ends."""
    kept = a[..., by:] if by >= 0 else a[..., :by]
    return xp.pad(kept, [(0, 0)] * (a.ndim - 1) + [(max(-by, 0), max(by, 0))])


def _matrices(xp: Any, numbers: Any) -> tuple[Any, Any, Any]:
    """Each image has the same weights, with the taps in its own direction. Image g reads image k
    with those of k xor g."""
    first, _, inner, _, last, _ = numbers
    first = first.reshape(3, -1, CHANNELS)
    inner = inner.reshape(len(DILATIONS), 3, 2, 2, CHANNELS, CHANNELS)
    signs = np.array([[[sign**a * way**b] for a, b in ODD] for sign, way in IMAGES], "f4")
    firsts = [first[::way] * own for (_, way), own in zip(IMAGES, signs, strict=True)]
    inners = [inner[:, ::way, ::way, ::sign] for sign, way in IMAGES]
    taps, sizes, rest = xp.split(last, [WEIGHTS - 2, WEIGHTS], 1)
    lasts = [xp.concatenate([taps[:, ::way], sign * way * sizes, rest], 1) for sign, way in IMAGES]
    return (
        xp.concatenate(firsts, -1).reshape(-1, 4 * CHANNELS),
        xp.concatenate(inners, -1).reshape(len(DILATIONS), -1, 4 * CHANNELS),
        xp.concatenate(lasts),
    )


def apply(xp: Any, numbers: Any, features: Any, sizes: Any) -> tuple[Any, Any, Any]:
    """The flux, the three logits, and the logarithms of the two bounds.

    The arrays have the axes (channel, line, face), and `xp` is NumPy or JAX's copy of it. The last
    feature is 1 on a line's faces, and 0 beyond them.
    """
    (first, inner, last), inside = _matrices(xp, numbers), features[-1]
    (d3, near, far, slope), biases = sizes, numbers[3].reshape(-1, CHANNELS)

    def convolve(matrix: Any, bias: Any, h: Any, dilation: int) -> Any:
        taps = xp.concatenate([_shifted(xp, h, -dilation), h, _shifted(xp, h, dilation)])
        return xp.tensordot(matrix.T, taps, 1) + xp.tile(bias, 4)[:, None, None]

    def rectified(h: Any) -> Any:
        return inside * h * (0.5 + 0.5 * h / xp.sqrt(1 + h * h))

    h = convolve(first, numbers[1], features, 1)
    for matrix, bias, dilation in zip(inner, biases, DILATIONS, strict=True):
        h = h + convolve(matrix, bias, rectified(h), dilation)
    out = xp.tensordot(last.T, rectified(h), 1)
    terms = xp.stack([_shifted(xp, d3, by) for by in range(-TAPS, TAPS + 1)] + [near, far])
    rest = out[WEIGHTS:] + numbers[5][:, None, None]
    flux = (out[:WEIGHTS] * terms).sum(0) / 8
    return flux, rest[:3], rest[3:] + xp.log(far + 1e-3 * slope + 1e-12)
