"""Bad input names its cause, in Python's terms."""

import random
import subprocess
import sys

import numpy as np
import pytest
import ringless
import xarray
from ringless import Grid, derive, exact, reconstruct, solve

X = ringless.nodes("legendre-gauss", 16)
U, PLANE = np.sign(X), np.sign(X) * np.ones((16, 1))
REFUSED = [
    (
        ValueError,
        r"nan at index \[1, 2\]",
        lambda: reconstruct([X, np.where(X == X[2], np.nan, U)], X),
    ),
    (ValueError, "masked", lambda: reconstruct(np.ma.masked_less(U, 0), X)),
    (ValueError, "one length", lambda: reconstruct([[1, 2], [3]], grid="uniform")),
    (ValueError, "empty", lambda: reconstruct([], [])),
    (ValueError, "single number", lambda: reconstruct(1.0)),
    (TypeError, "ringless.open", lambda: reconstruct("run.h5")),
    (TypeError, "NoneType", lambda: reconstruct(None)),
    (TypeError, "fields: a", lambda: reconstruct(xarray.Dataset({"a": ("x", U)}))),
    (ValueError, 'grid="fourier"', lambda: reconstruct(U)),
    (TypeError, "grid='fourier'", lambda: reconstruct(U, "fourier")),
    (ValueError, "fits no axis", lambda: reconstruct(U, X[1:])),
    (ValueError, "u first", lambda: reconstruct(X, np.sin(5 * X))),
    (ValueError, "no known grid", lambda: reconstruct(U, np.exp(X))),
    (ValueError, "part=", lambda: reconstruct(U * 1j, X)),
    (TypeError, "did you mean 'method'", lambda: reconstruct(U, X, metod="auto")),
    (TypeError, "along=", lambda: reconstruct(U, X, axis=0)),
    (ValueError, "pade-legendre", lambda: reconstruct(U, X, method="best")),
    (TypeError, "numerator must be a whole", lambda: reconstruct(U, X, numerator=2.5)),
    (ValueError, "negative", lambda: reconstruct(U, X, order=-1)),
    (ValueError, "takes no degree", lambda: reconstruct(U, X, method="filter", degree=3)),
    (ValueError, "cut=", lambda: reconstruct(PLANE, X, X, method="aaa")),
    (ValueError, "only on a line", lambda: reconstruct(PLANE, X, X, others=[PLANE])),
    (
        ValueError,
        "along=",
        lambda: reconstruct(xarray.DataArray(np.ones((4, 4, 4)), dims=list("zyx"))),
    ),
    (ValueError, "outside the domain", lambda: reconstruct(U, X)(1.1)),
    (TypeError, "x and y", lambda: reconstruct(PLANE, X, X)(0)),
    (ValueError, "no error estimate", lambda: reconstruct(U, X, method="filter").error(0)),
    (TypeError, r"fit\[-1\]", lambda: reconstruct([U, U], X).jumps),
    (TypeError, "not a stack", lambda: tuple(reconstruct(U, X))),
    (ValueError, "no dimension 'q'", lambda: derive(U, X, axis="q")),
    (ValueError, "higher derivative", lambda: derive(U, X, order=3)),
    (ValueError, "the grids are", lambda: Grid("hermite", 8)),
    (ValueError, "not an interval", lambda: Grid("uniform", 8, (1, 0))),
    (ValueError, "ringless.cases", lambda: solve("burgers")),
    (ValueError, "did you mean `points`", lambda: solve("sod", point=3)),
    (FileNotFoundError, "mine.toml", lambda: solve("mine.toml")),
    (ValueError, "absent.h5", lambda: ringless.open("absent.h5")),
    (TypeError, "formula", lambda: solve("advection", flux=np.sin)),
    (ValueError, "the case's grid", lambda: solve("advection", points=20, initial=U)),
    (ValueError, "point alone", lambda: solve("advection", initial=lambda x: x - x.mean())),
    (TypeError, "real number", lambda: solve("advection", initial=lambda x: None)),
    (ValueError, "must be finite", lambda: solve("advection", initial=np.log)),
    (ValueError, "out=", lambda: solve("sod", resume=True)),
    (RuntimeError, "cfl", lambda: solve("burgers_fourier", dt=0.2)),
    (ValueError, "t_end", lambda: exact("sod", 0.5, t=9)),
]


@pytest.mark.parametrize("kind, cause, call", REFUSED, ids=[row[1] for row in REFUSED])
def test_the_cause_is_named(kind, cause, call):
    with pytest.raises(kind, match=cause) as refusal:
        call()
    assert "--" not in str(refusal.value)


@pytest.mark.filterwarnings("ignore::ringless.RinglessWarning")
def test_any_arguments_give_a_finite_result_or_a_refusal():
    arrays = [
        U,
        X,
        X[::-1],
        PLANE,
        [U] * 3,
        U * 1e300,
        U * 1e-310,
        0 * U,
        [1],
        [1, 2],
        [1, 2, 0],
        U + 0j,
    ]
    arrays += [
        np.ones((1, 16, 1)),
        np.ones((2, 2)),
        Grid("fourier", 16),
        xarray.DataArray(PLANE, {"t": X, "x": X}),
    ]
    odd = [
        None,
        True,
        -1,
        0,
        1,
        2,
        7,
        10**30,
        0.5,
        np.inf,
        "",
        "é",
        (0, 1),
        (1, 1),
        {"x": 0},
        {"y": 0.5},
        [U],
    ]
    words = "fourier uniform elements legendre chebyshev-gauss imag series".split()
    words += "auto aaa freud patched filter cosine".split()
    chance, results = random.Random(1), 0
    for _ in range(6000):
        function = chance.choice([reconstruct, derive])
        names = (
            [*ringless._reconstruct._KEYWORDS, "along", "others"]
            if function is reconstruct
            else [*ringless._derive.Keywords.__annotations__]
        )
        keywords = {
            name: chance.choice(odd + words)
            for name in chance.sample(sorted(names), chance.randrange(3))
        }
        if chance.random() < 0.4:
            keywords["grid"] = chance.choice(["fourier", "uniform", "legendre-gauss"])
        given = [chance.choice(arrays), *chance.choices([X, X, *arrays], k=chance.randrange(3))]
        try:
            result = function(*given, **keywords)
            values = result if function is derive else result.values
            assert np.isfinite(values).all() and repr(result)
            results += 1
        except (ValueError, TypeError):
            pass
        except RuntimeError as failure:
            assert "internal" not in str(failure), (given, keywords)
    assert results > 200


@pytest.mark.parametrize(
    "package, call",
    [
        ("xarray", "fit.to_xarray()"),
        ("xarray", "ringless.solve('sod')"),
        ("matplotlib", "fit.plot()"),
    ],
)
def test_a_missing_extra_is_named(package, call):
    script = f"""
import sys
sys.modules["xarray"] = sys.modules["matplotlib"] = None
import ringless
fit = ringless.reconstruct([0, 1, 4, 9], [0, 1, 2, 3])
print(round(fit(1.5), 9), repr(fit)[:4])
{call}"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "2.25 <Fit\n" and f"pip install {package}" in done.stderr
