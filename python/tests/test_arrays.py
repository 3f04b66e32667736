"""Whatever holds the numbers, and however they are laid out."""

import pickle
from fractions import Fraction

import netCDF4
import numpy as np
import pandas
import pytest
import ringless
import xarray
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("error::ringless.RinglessWarning")
X, Y = ringless.nodes("fourier", 32), ringless.nodes("chebyshev-lobatto", 20, (0, 1))
STEPS = np.repeat([1, 0, 1], [9, 12, 11])


def wave(x, y=0.0, t=0.0):
    return np.sin(x + t) * np.exp(y)


def unaligned(u):
    return np.frombuffer(b"0" + u.astype(float).tobytes(), offset=1)


@pytest.mark.parametrize(
    "held",
    [
        *[
            STEPS.astype(kind)
            for kind in ["?", "i1", "u2", ">i4", "u8", "f2", "f4", ">f8", "g", "c16", "O"]
        ],
        STEPS.tolist(),
        tuple(map(Fraction, STEPS.tolist())),
        np.repeat(STEPS * 1.0, 3)[::3],
        (STEPS[::-1] * 1.0).copy()[::-1],
        unaligned(STEPS),
        np.ma.masked_array(STEPS),
        pandas.Series(STEPS),
        xarray.DataArray(STEPS, dims="x"),
    ],
    ids=lambda held: f"{type(held).__name__}-{getattr(held, 'dtype', '')}",
)
def test_any_type_and_stride_gives_the_same(held):
    assert_array_equal(
        ringless.reconstruct(held, X)(X + 0.01), ringless.reconstruct(STEPS * 1.0, X)(X + 0.01)
    )


def test_the_values_take_the_shape_of_the_points():
    fit, points = ringless.reconstruct(wave(X), X), np.random.default_rng(0).uniform(-9, 9, (3, 4))
    assert_allclose(fit(points), wave(points), atol=1e-13)
    assert isinstance(fit(1), float) and fit([]).shape == (0,) and fit.error(points).shape == (3, 4)


def test_the_ends_of_coordinates_in_single_precision_are_in_the_domain():
    x = np.linspace(0.1, 0.7, 50, dtype="f4")
    assert_allclose(ringless.reconstruct(x**2, x)(x), x**2, atol=1e-6)


@pytest.mark.parametrize("indexing", ["xy", "ij"])
@pytest.mark.parametrize("given", ["lines", "meshes", "sparse meshes", "along"])
def test_a_plane_keeps_its_order(indexing, given):
    u = np.asfortranarray(wave(*np.meshgrid(X, Y, indexing=indexing)))
    if given == "along":
        along = (0, 1) if indexing == "ij" else (-1, -2)
        fit = ringless.reconstruct(
            u, along=along, grid="fourier", grid_y="chebyshev-lobatto", interval_y=(0, 1)
        )
    else:
        meshes = np.meshgrid(X, Y, indexing=indexing, sparse=given == "sparse meshes")
        fit = ringless.reconstruct(u, *((X, Y) if given == "lines" else meshes))
    x, y = np.array([5, 1, 1, 9.0]), np.array([0.9, 0.2, 0.4])
    meshes = np.meshgrid(x, y, indexing=indexing)
    for values in (fit(x, y), fit(*meshes)):
        assert_allclose(values, wave(*meshes), atol=1e-12)
    assert_allclose(fit(x, 0.3), wave(x, 0.3), atol=1e-12)
    assert_allclose(fit.values, u, atol=1e-12)


def test_scattered_points_on_a_plane():
    x, y = np.random.default_rng(0).uniform(0, 1, (2, 1, 3000))
    fit = ringless.reconstruct(wave(X, Y[:, None]), X, Y)
    assert_allclose(fit(x, y), wave(x, y), atol=1e-12)


def test_a_square_plane_on_two_grids_is_a_guess():
    y = ringless.nodes("chebyshev-gauss", 32)
    with pytest.warns(ringless.RinglessWarning, match="along=") as warned:
        ringless.reconstruct(wave(X, y[:, None]), X, y)
    assert warned[0].filename == __file__
    ringless.reconstruct(wave(X, y[:, None]), X, y, along=(1, 0))
    ringless.reconstruct(wave(y, y[:, None]), y, y)


def test_a_narrow_plane_without_coordinates_may_be_a_stack():
    u = wave(X, t=np.arange(4)[:, None])
    with pytest.warns(ringless.RinglessWarning, match="along=-1"):
        ringless.reconstruct(u, grid="fourier")
    assert_allclose(np.asarray(ringless.reconstruct(u, grid="fourier", along=-1)), u, atol=1e-13)


def test_a_stack_keeps_its_axes():
    t = np.arange(6.0).reshape(2, 1, 3)
    fit = ringless.reconstruct(wave(X[:, None], t=t), X)
    x = np.linspace(0, 1, 5)
    assert fit.shape == (2, 3) and len(fit) == 2 and "2 × 3 lines" in repr(fit)
    assert_allclose(fit(x), wave(x[:, None], t=t), atol=1e-13)
    assert_allclose(fit[1, -1](x), wave(x, t=5), atol=1e-13)
    assert_allclose(fit[:, 1](0.5), wave(0.5, t=np.array([1, 4])), atol=1e-13)
    assert [line.jumps for row in fit for line in row] == [[]] * 6
    with pytest.raises(IndexError):
        fit[2]


def test_a_stack_is_periodic_only_if_all_of_it_is():
    x = np.linspace(0, 2 * np.pi, 40)
    assert_allclose(ringless.reconstruct([x, np.sin(x)], x).values, [x, np.sin(x)], atol=1e-12)


def test_colours_are_a_stack_of_planes():
    image = wave(X[:, None], Y[:, None, None], np.arange(3))
    assert_allclose(ringless.reconstruct(image, X, Y).values, image, atol=1e-12)
    with pytest.raises(ValueError, match=r"along=\(1, 0\)"):
        ringless.reconstruct(image, grid="fourier")


def awkward_points():
    closed, elements = (
        np.linspace(0, 2 * np.pi, 33),
        ringless.Grid("legendre-lobatto", 60, elements=5),
    )
    yield closed, {"x": closed, "grid": "fourier"}
    yield closed[::-1], {"x": closed[::-1], "grid": "fourier"}
    yield closed, {"grid": "fourier", "repeated_end": True}
    yield Y[::-1], {"x": Y[::-1]}
    yield Y[::-1], {"grid": "chebyshev-lobatto", "interval": (0, 1), "falling": True}
    yield elements.nodes, {"x": elements}
    yield elements.nodes, {"x": elements.nodes}
    yield np.unique(elements.nodes), {"x": np.unique(elements.nodes)}


@pytest.mark.parametrize("x, keywords", list(awkward_points()))
def test_results_at_the_datas_points_are_in_their_order(x, keywords):
    assert_allclose(ringless.reconstruct(wave(x), **keywords).values, wave(x), atol=1e-9)
    assert_allclose(ringless.derive(wave(x), **keywords), np.cos(x), atol=1e-8)


def labelled():
    days = np.array(["2020-01-01", "2020-01-02"], dtype="datetime64[ns]")
    coordinates = {
        "lon": ("lon", X, {"units": "rad"}),
        "when": days,
        "depth": ("depth", Y, {"units": "m"}),
        "run": 7,
    }
    values = wave(X[:, None, None], Y, np.arange(2)[:, None])
    return xarray.DataArray(values, coordinates, ["lon", "when", "depth"], "heat", {"units": "K"})


def test_a_dataarray_keeps_its_names_coordinates_and_units():
    u = labelled()
    result = ringless.reconstruct(u).to_xarray(7)
    assert (result.name, result.dims, result.run) == ("heat", u.dims, 7)
    assert (result.units, result.lon.units, result.depth.units) == ("K", "rad", "m")
    assert_array_equal(result.when, u.when)
    assert_allclose(result[:, 1], wave(result.lon, result.depth, 1), atol=1e-12)
    second = ringless.reconstruct(u, along="depth")[3, 1].to_xarray(error=True)
    assert (second.lon, second.when, second.heat_error_estimate.units) == (X[3], u.when[1], "K")
    second.to_netcdf("kept.nc")


def test_a_sliced_coordinate_loses_its_grid():
    u = ringless.solve("burgers_fourier", points=64).u[0]
    assert ringless.reconstruct(u[::2]).grid == ringless.Grid("fourier", 32, u.x.interval)
    assert ringless.reconstruct(u[:20]).grid.kind == "uniform"


def test_a_derivative_has_its_name_and_units():
    u = labelled()
    along_x, along_depth = ringless.derive(u, grid="fourier"), ringless.derive(u, axis="depth")
    assert (along_x.name, along_x.units, along_x.dims) == ("dheat_dlon", "(K)/(rad)", u.dims)
    assert_allclose(
        along_x, wave(X[:, None, None] + np.pi / 2, Y, np.arange(2)[:, None]), atol=1e-12
    )
    assert_allclose(along_depth, u, atol=1e-11)
    assert_allclose(ringless.derive(u.values, Y), u, atol=1e-11)


def test_uneven_points_have_a_derivative_in_either_direction():
    x = np.sinh(np.linspace(0, 1, 80))[::-1]
    u = np.array([np.exp(x), np.sin(x)]).T
    assert_allclose(ringless.derive(u, x, axis=0), np.array([np.exp(x), np.cos(x)]).T, atol=1e-8)


def test_grids_integrate_and_can_be_stored():
    for grid in [
        ringless.Grid("legendre-lobatto", 9, (1, 2)),
        ringless.Grid("legendre-gauss", 23, (1, 2), elements=4),
    ]:
        assert grid.weights @ grid.nodes**7 == pytest.approx(255 / 8, rel=1e-14)
        assert pickle.loads(pickle.dumps(grid)) == grid == eval(f"ringless.{grid!r}")
    assert_allclose(
        ringless.nodes("legendre-gauss", 12), np.polynomial.legendre.leggauss(12)[0], atol=1e-15
    )


def test_figures_show_the_fit(data):
    fit = ringless.reconstruct(labelled()[:, 0, 0])
    ax = fit.plot()
    [curve] = [line for line in ax.lines if line.get_label() == "reconstructed"]
    assert_array_equal(curve.get_ydata(), fit(curve.get_xdata()))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("lon [rad]", "heat [K]")
    assert len(ringless.reconstruct(labelled()[:, :, 0]).plot().lines) == 2

    star = ringless.reconstruct(
        np.load(data / "planes/star.npz")["data"].T, grid="fourier", along=(0, 1)
    )
    assert star.plot(ax) is ax and ax.yaxis_inverted()
    assert_array_equal(ax.images[0].get_array(), star.to_xarray(512).T)
    assert_array_equal(ax.lines[-1].get_xdata(), star.edges[0].x)


def test_a_mask_is_seen_wherever_it_is(tmp_path):
    x = np.linspace(0, 1, 17)
    with netCDF4.Dataset(tmp_path / "in.nc", "w") as file:
        file.createDimension("x", 17)
        u = file.createVariable("u", "f8", ("x",), fill_value=-999)
        u[:] = np.ma.masked_where(x == 0.5, x**2)
        for data in [u, [u[:], u[:]], [[u], [u]], list(u[:])]:
            with pytest.raises(ValueError, match="masked"):
                ringless.reconstruct(data, x)
            with pytest.warns(ringless.RinglessWarning, match="missing"):
                slope = ringless.derive(data, x).reshape(-1, 17)[-1]
            np.testing.assert_allclose(slope, np.where(x == 0.5, np.nan, 2 * x), atol=1e-12)


def test_changing_the_values_leaves_the_fit_alone():
    x = np.linspace(0, 1, 17)
    fit = ringless.reconstruct(x**2, x)
    fit.values[:] = np.asarray(fit)[:] = 7
    np.testing.assert_allclose(fit.values, x**2, atol=1e-14)


def test_a_result_that_cannot_fit_in_memory_is_refused():
    x = np.linspace(0, 1, 17)
    stack = ringless.reconstruct(np.tile(x, (4000, 1)), x, method="none")
    plane = ringless.reconstruct(np.outer(x, x), x, x, method="none")
    many = np.linspace(0, 1, 10**7)
    for call in [
        lambda: stack(many),
        lambda: stack.to_xarray(10**7),
        lambda: plane(many, many),
        lambda: plane(many[:, None], many),
    ]:
        with pytest.raises(ValueError, match="GB of memory"):
            call()


def test_a_second_derivative_has_its_name_and_units():
    x = ringless.nodes("chebyshev-lobatto", 24)
    u = xarray.DataArray(np.exp(2 * x), {"x": ("x", x, {"units": "m"})}, "x", "T", {"units": "K"})
    found = ringless.derive(u, derivative=2)
    assert (found.name, found.units) == ("d2T_dx2", "(K)/(m)^2")
    np.testing.assert_allclose(found, 4 * u, atol=1e-9)


@pytest.mark.parametrize("kind", ["fft", "rfft"])
def test_numpy_transforms_give_their_samples_back(kind):
    u = np.random.default_rng(0).normal(size=(3, 16))
    c = getattr(np.fft, kind)(u)
    fit = ringless.reconstruct(c, coefficients=kind, interval=(-1, 1), method="none")
    np.testing.assert_allclose(fit.values, u, atol=1e-14)
