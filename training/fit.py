"""Fits the stencil, and writes its weights: `python training/fit.py`."""

import argparse
import math
import os
import time
from pathlib import Path
from typing import Any

# The processes that make the lines have a core each.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import jax
import jax.numpy as jnp
import numpy as np
import optax
import reference
import stencil
from families import FITTED
from numpy.random import Generator
from stretches import FACES, Examples, generate

BATCH = 24
# The share of the points at which a bound is to hold.
HOLDS = 0.92
Numbers = list[Any]


def start(rng: Generator) -> Numbers:
    scales = [1, 0, 0.6, 0, 0.01, 0]
    numbers = [
        scale * rng.normal(size=shape) / np.sqrt(shape[-2:][0])
        for scale, shape in zip(scales, stencil.SHAPES, strict=True)
    ]
    # Edges are rare, and most errors are under the size of the third differences.
    numbers[-1] += [-4, -4, 0, -3, -2]
    return [jnp.array(part, "f4") for part in numbers]


def write(numbers: Numbers, path: Path) -> None:
    np.concatenate([np.ravel(part) for part in numbers]).astype("<f4").tofile(path)


def _band(weights: Any) -> Any:
    """The matrix that convolves a stretch with some weights."""
    offsets = range(-(len(weights) // 2), len(weights) // 2 + 1)
    return sum(w * np.eye(FACES, k=k, dtype="f4") for w, k in zip(weights, offsets, strict=True))


def losses(numbers: Numbers, batch: Examples) -> tuple[Any, Any]:
    """For each line: its loss, and the logarithm of its error over the raw one."""
    flux, logits, bounds = stencil.apply(jnp, numbers, batch["features"], batch["sizes"])
    inside, judged, w = batch["features"][-1], batch["judged"], batch["w"]
    flux, near, rings = flux * batch["h"], batch["sizes"][1], batch["rings"]
    error = batch["error"] + flux @ _band([0, 1, -1]) / w

    def mean(values: Any, weights: Any = judged) -> Any:
        return (values * weights).sum(1) / (weights.sum(1) + 1e-30)

    # A gain by some factor earns as much on any line, and harm costs more.
    raw = mean(abs(batch["error"]) + 0.02 * near, judged * w) + 1e-6
    ratio = mean(abs(error), judged * w) / raw
    loss = jnp.log(ratio + 0.01 + 0.2 * (1 - rings)) + jnp.log1p(jax.nn.relu(ratio - 0.8))
    # The last digits, far from any edge, count too.
    loss += 0.15 * mean(jnp.log(abs(error) + 0.01 * near + 1e-7))

    # An edge should be on its face, and must be within a cell or two of it.
    chances, marks = jax.nn.sigmoid(logits[:2]), batch["marks"]
    misses = optax.sigmoid_binary_cross_entropy(logits[:2], marks)
    misses += 0.5 * ((chances * inside - marks) @ _band([1, 1, 1])) ** 2
    loss += 25 * mean(misses[0], judged * inside) + 8 * mean(misses[1], judged * inside)
    verdict = mean(logits[2], judged * inside * (near**2 + 1e-20))
    loss += 0.6 * optax.sigmoid_binary_cross_entropy(verdict, rings)

    # The first bound is on the error's short waves, and the second on all of it.
    error = jax.lax.stop_gradient(error)
    smooth = error @ _band([math.comb(16, k) / 2**16 for k in range(17)])
    calm = jnp.minimum(abs(error), abs(error - smooth))
    # The few points at an edge matter as much as all the others.
    weights = judged * inside * (1 + near / (mean(near)[:, None] + 1e-20))
    for part, (size, share) in enumerate([(calm, 0.8), (abs(error), HOLDS)]):
        miss = jnp.log(size @ _band([0.5, 0.5, 0]) + 1e-9) - bounds[part]
        loss += mean(jnp.maximum(share * miss, (share - 1) * miss), weights)
    return loss, jnp.log(ratio + 1e-3)


def draw(rng: Generator, examples: Examples, count: int) -> Examples:
    """Half of the lines keep their origin to themselves."""
    rows = rng.integers(len(examples["rings"]), size=count)
    batch = {key: values[rows] for key, values in examples.items()}
    is_told = np.maximum(rng.random(count) < 0.5, batch["needs_origin"])
    batch["features"][:, -5:-3] *= is_told[:, None, None]
    return {key: a.swapaxes(0, 1) if a.ndim == 3 else a for key, a in batch.items()}


def fit(rng: Generator, examples: Examples, steps: int, rate: float = 1e-2) -> Numbers:
    """By Jordan's Muon, which orthogonalises the steps of each layer."""
    schedule = optax.warmup_cosine_decay_schedule(0, rate, min(200, steps // 10), steps)
    matrix = optax.contrib.MuonDimensionNumbers(-2, -1)
    axes = [matrix, None, matrix, None, None, None]
    muon = optax.contrib.muon(schedule, weight_decay=0.01, muon_weight_dimension_numbers=axes)
    optimiser = optax.chain(optax.clip_by_global_norm(2.0), muon)

    def total(numbers: Numbers, batch: Examples) -> Any:
        return losses(numbers, batch)[0].mean()

    @jax.jit
    def step(numbers: Numbers, state: Any, batch: Examples) -> tuple[Numbers, Any, Any]:
        loss, slope = jax.value_and_grad(total)(numbers, batch)
        change, state = optimiser.update(slope, state, numbers)
        return optax.apply_updates(numbers, change), state, loss

    numbers, recent, began = start(rng), [], time.time()
    state = optimiser.init(numbers)
    for number in range(1, steps + 1):
        numbers, state, loss = step(numbers, state, draw(rng, examples, BATCH))
        recent.append(loss)
        if number % max(steps // 10, 1) == 0:
            print(
                f"step {number}: loss {np.mean(recent):.3f}, {time.time() - began:.0f} s",
                flush=True,
            )
            recent = []
    return numbers


def gains(numbers: Numbers, examples: Examples, count: int = 4000) -> dict[str, float]:
    """For each family, the median gain at the nodes."""
    batch = draw(np.random.default_rng(0), examples, count)
    ratios = np.array(jax.jit(losses)(numbers, batch)[1])
    return {name: np.exp(-np.median(ratios[batch["family"] == j])) for j, name in enumerate(FITTED)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--lines", type=int, default=70_000)
    parser.add_argument("--steps", type=int, default=56_000)
    asked = parser.parse_args()
    examples = generate(asked.seed, asked.lines)
    numbers = fit(np.random.default_rng(asked.seed), examples, asked.steps)
    write(numbers, reference.WEIGHTS)
    reference.write()
    for name, gain in gains(numbers, examples).items():
        print(f"{name}: median gain {gain:.1f}")


if __name__ == "__main__":
    main()
