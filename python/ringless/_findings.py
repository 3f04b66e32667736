"""What a reconstruction finds in its data."""

from dataclasses import dataclass

from ._checks import Array


@dataclass(frozen=True)
class Jump:
    """A discontinuity of a line."""

    #: Its place.
    x: float
    #: The value on its right, less the value on its left.
    size: float
    #: How far the true place may be from `x`.
    uncertainty: float


@dataclass(frozen=True)
class Kink:
    """A corner: the function is continuous there, and its slope is not."""

    #: Its place.
    x: float
    #: The slope on its right, less the slope on its left.
    size: float
    #: How far the true place may be from `x`.
    uncertainty: float


@dataclass(frozen=True)
class Front:
    """A step that the data spread over some cells."""

    #: Its middle.
    x: float
    #: The value on its right, less the value on its left.
    size: float
    #: The w of the tanh(x/w) that is as wide.
    width: float


@dataclass(frozen=True, eq=False)
class Edge:
    """A curve across which a plane jumps. One that crosses a periodic seam is cut there."""

    #: The number of its curve, which the parts of one curve share.
    curve: int
    #: Whether its last point is its first.
    closed: bool
    #: Its points, about a cell apart.
    x: Array
    y: Array
    #: At each point, the value on its right less that on its left, as one follows the points.
    jump: Array

    def __repr__(self) -> str:
        shape, low, high = "closed" if self.closed else "open", self.jump.min(), self.jump.max()
        return f"<Edge: {shape}, {len(self.x)} points, jump from {low:.4g} to {high:.4g}>"


@dataclass(frozen=True)
class Estimate:
    """The typical sizes of an error estimate over the domain."""

    mean: float
    median: float
