"""The fitted stencil. `reconstruct/src/model/` is the same in Rust.

Its result is u plus a difference of fluxes, each a weighted sum of third differences. A
convolutional network chooses the weights from the local shape of the data.

The channels come in four groups, by their parity. Those of groups 1 and 3 change their sign with
that of the data, and those of groups 2 and 3 change it in a mirror. Every layer keeps that so.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from grids import Array

# The third differences on so many faces to either side enter a flux.
TAPS = 5
# The group of each feature that `describe` gives. The others have group 0.
PARITIES = [3] * 5 + [1] * 3 + [0] * 12
# The numbers are stored as multiples of this, in 16 bits.
QUANTUM = 2.0**-12


@dataclass(frozen=True)
class Network:
    name: str
    # Of each group.
    channels: int
    # How far apart the three taps of each layer are.
    dilations: tuple[int, ...]

    @property
    def reach(self) -> int:
        """A face hears the nodes within this distance."""
        return sum(self.dilations) + 14

    @property
    def shape(self) -> tuple[int, ...]:
        """For each layer, group and input, the weight of each channel. The last input is 1."""
        return len(self.dilations), 4, 3 * self.channels + 1, self.channels


# A plane has thousands of lines, and needs only their values, so its network is smaller.
LINES = Network("lines", 24, (1, 1, 2, 4, 8, 1, 3, 12, 6, 2, 1, 1))
PLANES = Network("planes", 12, (1, 1, 2, 4, 8, 2, 1, 1))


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
    d2, d4, d5 = wide1[2:] - wide1[:-2], (wide3[2:] - wide3[:-2]) / 2, np.diff(wide3, 2)
    near, far = np.sqrt(pooled(d3**2, 3)), np.sqrt(pooled(d3**2, 10))
    slope, rough = np.sqrt(pooled(d1**2, 8) + 1e-12), np.hypot(near, 1e-8)

    def root(z: Array) -> Array:
        return np.asarray(z / np.sqrt(np.abs(z) + 0.01))

    features = [d1 / slope, root(d1 / slope), d3 / slope / 2, d3 / rough, d5 / rough / 3]
    features += [d2 / slope, root(d2 / slope), d4 / rough]
    features += [np.log(rough / slope) / 3, np.log(slope) / 3 + 1, h / h.max() - 1]
    return np.array(features), np.array([d3, near, far, slope])


def summarise(u: Array, is_periodic: bool) -> list[float]:
    """What a whole line tells of its scheme: how its differences grow with their order, its
    steepest step, its variation, and how quiet most of it is."""
    d = [u]
    for _ in range(9):
        d.append(np.diff(np.r_[d[-1], d[-1][:1]] if is_periodic else d[-1]))
    sizes = [np.log(d[order] @ d[order] + 1e-16) / 4 for order in (1, 3, 5, 9)]
    quiet = ((d[3] ** 2 + 1e-16) ** 0.125).mean()
    others = [np.log(np.abs(d[1]).max() + 1e-8) / 2 + 1, 3 / (1 + np.abs(d[1]).sum()) - 1]
    return [*np.maximum(np.diff(sizes), -4), *others, np.log(quiet) + 2]


def _hadamard(xp: Any, groups: Any) -> Any:
    """From the four parities to the four images of the data, and back."""
    a, b, c, d = groups
    a, b, c, d = a + b, a - b, c + d, c - d
    return xp.stack([a + c, b + d, a - c, b - d])


def apply(
    xp: Any, network: Network, numbers: Any, features: Any, sizes: Any
) -> tuple[Any, Any, Any]:
    """The flux; the logits of a jump, a kink and ringing; and the logarithms of two bounds.

    The arrays have the axes (channel, face, line), and `xp` is NumPy or JAX's copy of it. The last
    feature is 1 on a line's faces, and 0 beyond them.
    """
    # With faces and lines on one axis, JAX's compiler makes much faster loops.
    shape = features.shape[1:]
    features, sizes = (a.reshape(len(a), -1) for a in (features, sizes))
    inside, (d3, near, far, slope) = features[-1], sizes

    def taps(a: Any, distance: int) -> tuple[Any, Any]:
        """The sum and the difference of the faces to either side, with zeros beyond the ends."""
        by, others = min(distance, shape[0]) * shape[1], [(0, 0)] * (a.ndim - 1)
        left = xp.pad(a[..., :-by], [*others, (by, 0)])
        right = xp.pad(a[..., by:], [*others, (0, by)])
        return left + right, left - right

    def convolve(layer: int, a: Any) -> Any:
        total, difference = taps(a, network.dilations[layer])
        # A mirror negates the difference, so that changes its group.
        inputs = xp.concatenate([a, total, xp.roll(difference, 2, 0)], 1)
        weights, biases = numbers[layer][:, :-1], numbers[layer][:, -1] * np.eye(4, 1, dtype="f4")
        return xp.swapaxes(weights, 1, 2) @ inputs + biases[..., None]

    def activate(state: Any) -> Any:
        z = _hadamard(xp, state)
        return _hadamard(xp, inside * z * (1 + z / xp.sqrt(4 + z * z)) / 8)

    groups = [features[np.flatnonzero(np.equal(PARITIES, k))] for k in range(4)]
    groups = [xp.pad(own, [(0, network.channels - len(own)), (0, 0)]) for own in groups]
    state = convolve(0, xp.stack(groups))
    for layer in range(1, len(network.dilations) - 1):
        state = state + convolve(layer, activate(state))
    even, _, mirrored, odd = convolve(-1, activate(state))

    flux = even[0] * d3 + odd[0] * near + odd[1] * far
    for tap in range(1, TAPS + 1):
        total, difference = taps(d3, tap)
        flux += even[tap] * total + mirrored[tap] * difference
    # Edges are rare, and most errors are under the size of the third differences.
    rest = 2 * even[TAPS + 1 : TAPS + 6] + np.array([[-4], [-4], [0], [-3], [-2]], "f4")
    bounds = rest[3:] + xp.log(far + 1e-3 * slope + 1e-12)
    return flux.reshape(shape) / 8, rest[:3].reshape(3, *shape), bounds.reshape(2, *shape)
