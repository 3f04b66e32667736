"""Fits the stencil, and writes its weights: `python training/fit.py`."""

import argparse
import math
import os
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

# The processes that make the lines have a core each.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import jax
import jax.numpy as jnp
import numpy as np
import optax
import reference
import stencil
from families import ALL_FITTED, FITTED, OF_LINES, OF_PLANES
from numpy.random import Generator
from stencil import Network
from stretches import FACES, Examples, generate, merged

# A step takes so many batches, each small enough for the processor's cache.
BATCHES, BATCH = 4, 6
# The share of the points at which a bound is to hold.
HOLDS = 0.92
Numbers = list[Any]


def start(rng: Generator, network: Network) -> Numbers:
    """The weights of the inner layers and of the last, and the biases of all."""
    layers, _, inputs, channels = network.shape
    inner = rng.normal(size=(layers - 1, 4, inputs - 1, channels)) * 0.5 / np.sqrt(inputs)
    inner[0] = rng.normal(size=inner.shape[1:]) * 0.4
    last = rng.normal(size=(1, *inner.shape[1:])) * 1e-3
    return [jnp.array(part, "f4") for part in (inner, last, np.zeros((layers, 4, 1, channels)))]


def joined(numbers: Numbers) -> Any:
    return jnp.concatenate([jnp.concatenate(numbers[:2]), numbers[2]], 2)


def _band(weights: Any) -> Any:
    """The matrix that convolves a stretch with some weights."""
    offsets = range(-(len(weights) // 2), len(weights) // 2 + 1)
    return sum(w * np.eye(FACES, k=k, dtype="f4") for w, k in zip(weights, offsets, strict=True))


def _overshoot(batch: Examples, error: Any) -> Any:
    """How far each value is beyond the range of the true ones nearby."""
    rises = batch["features"][0] * batch["sizes"][3]
    exact = rises.cumsum(1) - rises - batch["error"]
    around = jnp.stack(
        [exact[:, np.clip(np.arange(FACES) + by, 0, FACES - 1)] for by in range(-3, 4)]
    )
    return abs(exact + error - jnp.clip(exact + error, around.min(0), around.max(0)))


def losses(network: Network, numbers: Numbers, batch: Examples) -> tuple[Any, Any]:
    """For each line: its loss, and the logarithm of its error over the raw one."""
    batch = {key: a.swapaxes(0, 1) if a.ndim == 3 else a for key, a in batch.items()}
    inputs = (batch[key].swapaxes(1, 2) for key in ("features", "sizes"))
    outputs = stencil.apply(jnp, network, joined(numbers), *inputs)
    flux, logits, bounds = (output.swapaxes(-2, -1) for output in outputs)
    inside, judged, w = batch["features"][-1], batch["judged"], batch["w"]
    flux, near, rings = flux * batch["h"], batch["sizes"][1], batch["rings"]
    error = batch["error"] + flux @ _band([0, 1, -1]) / w

    def mean(values: Any, weights: Any = judged) -> Any:
        return (values * weights).sum(1) / (weights.sum(1) + 1e-30)

    # A gain by some factor earns as much on any line, and harm costs more.
    raw = mean(abs(batch["error"]) + 0.02 * near, judged * w) + 1e-6
    # On a line, the fit of the pieces takes away what is left of an overshoot.
    overshoot = 3 * _overshoot(batch, error) if network == stencil.PLANES else 0
    ratio = mean(abs(error) + overshoot, judged * w) / raw
    loss = jnp.log(ratio + 0.01 + 0.2 * (1 - rings)) + jnp.log1p(jax.nn.relu(ratio - 0.8))
    # The last digits, far from any edge, count too.
    loss += 0.15 * mean(jnp.log(abs(error) + 0.01 * near + 1e-7))

    if network == stencil.LINES:
        # An edge should be on its face, and must be within the few that `auto` sums.
        chances, marks = jax.nn.sigmoid(logits[:2]), batch["marks"]
        misses = optax.sigmoid_binary_cross_entropy(logits[:2], marks)
        for weight, width in [(0.4, 3), (0.3, 7)]:
            misses += weight * ((chances * inside - marks) @ _band([1] * width)) ** 2
        loss += 28 * mean(misses[0], judged * inside) + 6 * mean(misses[1], judged * inside)
        verdict = mean(logits[2], judged * inside * (near**2 + 1e-20))
        loss += 0.8 * optax.sigmoid_binary_cross_entropy(verdict, rings)

    # The first bound is on the error's short waves, and the second on all of it.
    error = jax.lax.stop_gradient(error)
    smooth = error @ _band([math.comb(16, k) / 2**16 for k in range(17)])
    calm = jnp.minimum(abs(error), abs(error - smooth))
    # The few points at an edge matter as much as all the others.
    weights = judged * inside * (1 + near / (mean(near)[:, None] + 1e-20))
    for part, (size, share) in enumerate([(calm, 0.8), (abs(error), HOLDS)]):
        miss = jnp.log(size @ _band([0.5, 0.5, 0]) + 1e-9) - bounds[part]
        loss += (network == stencil.LINES or 0.3 * part) * mean(
            jnp.maximum(share * miss, (share - 1) * miss), weights
        )
    return loss, jnp.log(ratio + 1e-3)


def draw(rng: Generator, examples: Examples, count: int) -> Examples:
    """Half of the lines keep their origin to themselves."""
    rows = rng.integers(len(examples["rings"]), size=count)
    batch = {key: values[rows] for key, values in examples.items()}
    is_told = np.maximum(rng.random(count) < 0.5, batch["needs_origin"])
    batch["features"][:, -3] *= is_told[:, None]
    return batch


def fit(
    rng: Generator, network: Network, numbers: Numbers, examples: Examples, steps: int, rate: float
) -> Numbers:
    """By Jordan's Muon, which orthogonalises the steps of each layer."""
    schedule = optax.warmup_cosine_decay_schedule(0, rate, min(200, steps // 10), steps)
    axes = [optax.contrib.MuonDimensionNumbers(-2, -1), None, None]
    muon = optax.contrib.muon(schedule, weight_decay=0.01, muon_weight_dimension_numbers=axes)
    optimiser = optax.chain(optax.clip_by_global_norm(2.0), muon)

    def total(numbers: Numbers, batch: Examples) -> Any:
        return losses(network, numbers, batch)[0].mean()

    @jax.jit
    def step(numbers: Numbers, state: Any, batches: Examples) -> tuple[Numbers, Any, Any]:
        parts = jax.lax.map(partial(jax.value_and_grad(total), numbers), batches)
        loss, slope = jax.tree.map(lambda part: part.mean(0), parts)
        change, state = optimiser.update(slope, state, numbers)
        return optax.apply_updates(numbers, change), state, loss

    state, recent, began = optimiser.init(numbers), [], time.time()
    for number in range(1, steps + 1):
        lines = draw(rng, examples, BATCHES * BATCH)
        batches = {key: a.reshape(BATCHES, BATCH, *a.shape[1:]) for key, a in lines.items()}
        numbers, state, loss = step(numbers, state, batches)
        recent.append(loss)
        if number % max(steps // 10, 1) == 0:
            mean, seconds = np.mean(recent), time.time() - began
            print(f"{network.name}, step {number}: loss {mean:.3f}, {seconds:.0f} s", flush=True)
            recent = []
    return [np.array(part) for part in numbers]


def gains(
    network: Network, numbers: Numbers, examples: Examples, count: int = 4000
) -> dict[str, float]:
    """For each family, the median gain at the nodes."""
    batch = draw(np.random.default_rng(0), examples, count)
    ratios = np.array(jax.jit(partial(losses, network))(numbers, batch)[1])
    own = {name: ratios[batch["family"] == j] for j, name in enumerate(ALL_FITTED)}
    return {name: np.exp(-np.median(ratios)) for name, ratios in own.items() if len(ratios)}


def first_stage(seed: int, folder: str, steps: int) -> Numbers:
    """The network of lines, on the examples in a folder."""
    rng = np.random.default_rng(seed)
    examples = {file.stem: np.load(file, "r") for file in Path(folder).iterdir()}
    return fit(rng, stencil.LINES, start(rng, stencil.LINES), examples, steps, 4e-3)


def store(network: Network, numbers: Numbers, examples: Examples) -> None:
    reference.write_weights(network, np.array(joined(numbers)))
    for name, gain in gains(network, numbers, examples).items():
        print(f"{network.name}, {name}: median gain {gain:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--share", type=float, default=1, help="of the lines and the steps")
    asked = parser.parse_args()
    lines, *steps = (int(asked.share * count) for count in (190_000, 84_000, 66_000, 13_000))
    rng, common = np.random.default_rng(asked.seed), generate(asked.seed, lines, list(FITTED))

    # A fit gains little from a second core, so the two networks have one each.
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for key, values in common.items():
            np.save(Path(folder, key), values)
        first = pool.submit(first_stage, asked.seed, folder, steps[0])
        examples = merged([common, generate(asked.seed + 1, lines, list(OF_PLANES))])
        numbers = fit(rng, stencil.PLANES, start(rng, stencil.PLANES), examples, steps[1], 4e-3)
        store(stencil.PLANES, numbers, examples)
        del examples
        examples = merged([common, generate(asked.seed + 1, lines, list(OF_LINES))])
        numbers = fit(rng, stencil.LINES, first.result(), examples, steps[2], 1.5e-3)
        store(stencil.LINES, numbers, examples)
    reference.write()


if __name__ == "__main__":
    main()
