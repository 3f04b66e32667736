"""Files that h5py, netCDF4, xarray and NumPy write, read by Ringless.

Run by `.ci/run`: `RINGLESS=target/debug/ringless pytest tests/foreign_files.py`.
"""

import json
import os
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import scipy.io
import xarray
from reading import (
    DATA,
    T,
    X,
    Y,
    assert_line,
    assert_plane,
    assert_refused,
    read,
    ringless,
    wave,
)

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


@pytest.mark.parametrize("kind", ["<f8", ">f8", "<f4", ">f4", "<i4", ">i8", ">u4"])
def test_every_number_type(kind):
    scale, tolerance = (1, 1e-6) if "f" in kind else (1e6, 1e-5)
    lift = 3e6 * ("u" in kind)
    values = (scale * wave(1.0, X) + lift).astype(kind)
    with h5py.File("in.h5", "w") as file:
        file["mesh/x"] = X.astype(kind if "f" in kind else "f8")
        file.create_dataset("run/a", data=values, compression="gzip", shuffle=True)
        file.create_dataset("run/b", data=values, compression="lzf", fletcher32=True)
    np.save("in.npy", values)
    for source in ["in.h5 --field /run/a", "in.h5 --field B", "in.npy --grid fourier"]:
        x, u = read(source)
        np.testing.assert_allclose((u - lift) / scale, wave(1.0, x), atol=10 * tolerance)


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
@pytest.mark.parametrize("order", ["t y x", "t x y", "x t y"])
def test_xarray_axes_follow_their_names(engine, order):
    # As many points along y as along x, so that only the names can tell.
    y = np.cos(np.pi * np.arange(48) / 47)
    values = wave(T[:, None, None], X, y[:, None])
    field = xarray.DataArray(values, coords={"t": T, "y": y, "x": X})
    field.transpose(*order.split()).rename(t="time").to_dataset(name="a").to_netcdf(
        "in.nc", engine=engine
    )
    assert_plane("in.nc")
    assert_line("in.nc --time 0.5 --cut y=1", t=0.5)


def test_packed_and_missing_netcdf_values():
    with netCDF4.Dataset("in.nc", "w") as file:
        file.createDimension("time", None)
        file.createDimension("x", len(X))
        file.createVariable("x", "f8", "x")[:] = X
        file.createVariable("time", "f8", "time")[:] = T
        packed = file.createVariable("u", "i2", ("time", "x"), zlib=True, fill_value=-32767)
        packed.scale_factor, packed.add_offset = 1e-4, 0.25
        packed[:] = wave(T[:, None], X)
        packed[0, 7] = np.ma.masked
    assert_line("in.nc", tolerance=2e-4)
    assert_refused("in.nc --time 0", "`u`", "missing")


def test_h5py_scales_labels_and_bare_arrays():
    y = np.cos(np.pi * np.arange(48) / 47)
    values = wave(1.0, X[:, None], y)
    with h5py.File("in.h5", "w") as file:
        file["x"], file["y"] = X, y
        for name in ["scaled", "labelled", "bare"]:
            file[name] = values
        for axis, name in enumerate("xy"):
            file[name].make_scale(name)
            file["scaled"].dims[axis].attach_scale(file[name])
            file["labelled"].dims[axis].label = name
    assert_plane("in.h5 --field scaled")
    assert_plane("in.h5 --field labelled")
    assert_plane("in.h5 --field bare --axes x,y")
    assert b"--axes" in ringless("reconstruct in.h5 --field bare --out guess.csv").stderr


def test_matlab():
    with h5py.File("in.mat", "w", userblock_size=512) as file:
        # MATLAB stores each matrix transposed, and a vector as a matrix.
        for name, matrix in {"x": X[None], "t": T[:, None], "U": wave(T[:, None], X)}.items():
            file.create_dataset(name, data=matrix.T, compression="gzip")
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        file["A_title"] = np.array([[104], [105]] * 30, "u2")
        file["A_title"].attrs["MATLAB_class"] = np.bytes_("char")
    with open("in.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    assert_line("in.mat")
    assert_line("in.mat --axes t,x --time 0", t=0.0)


def test_shenfun():
    with h5py.File("in.h5", "w") as file:
        file["u/mesh/x0"], file["u/mesh/x1"], file["v/mesh/x0"] = X, Y, Y
        for step in [0, 9, 10]:
            file[f"u/2D/{step}"] = wave(step / 10, X[:, None], Y)
            file[f"v/1D/{step}"] = step * np.exp(Y)
    assert_plane("in.h5")
    y, v = read("in.h5 --field v --time 9")
    np.testing.assert_allclose(v, 9 * np.exp(y), atol=1e-12)


def test_a_folder_of_dedalus_sets_of_which_the_last_was_killed():
    os.mkdir("run")
    for number in [1, 2, 10]:
        shutil.copy(DATA / "dedalus_burgers_s1.h5", f"run/run_s{number}.h5")
        with h5py.File(f"run/run_s{number}.h5", "r+") as file:
            file["scales/sim_time"][:] = 10 * number + np.arange(4)
            file["tasks/u"][:] = number * np.ones((4, 128))
            if number == 10:
                file["tasks/u"].resize(3, axis=0)
    field = json.loads(ringless("info run --json").stdout)["fields"][0]
    assert field["times"] == [10, 11, 12, 13, 20, 21, 22, 23, 100, 101, 102]
    assert [read(f"run {time}")[1][5] for time in ["", "--time 21"]] == pytest.approx([10, 2])


def test_numpy_files_and_pipes():
    table = np.stack([X, wave(1.0, X)])
    for number, array in enumerate([table, table.T, table.T.copy(), table[:, ::-1]]):
        np.save(f"{number}.npy", array)
        assert_line(f"{number}.npy")
    assert_line("-", stdin=Path("1.npy").read_bytes())
    np.savetxt("in.txt", table.T)
    assert_line("-", stdin=Path("in.txt").read_bytes())
    movie = wave(T[:, None, None], X, Y[:, None])
    np.savez_compressed("in.npz", t=T, x=X, y=Y, u=movie, v=np.asfortranarray(movie), nu=0.1)
    assert_plane("in.npz")
    assert_plane("in.npz --field v --time 0.5", t=0.5)
    np.save("movie.npy", np.asfortranarray(wave(T[:, None], X)))
    assert_line("movie.npy --axes t,x --grid fourier --time 1", t=0.5)

    assert ringless("reconstruct 0.npy --out out.npy").returncode == 0
    x, u = np.load("out.npy").T
    np.testing.assert_allclose(u, wave(1.0, x), atol=1e-12)
    # What Ringless writes of a plane, it reads.
    read("in.npz")
    os.rename("out.csv", "plane.csv")
    y, u = read("plane.csv --cut x=0")
    np.testing.assert_allclose(u, wave(1.0, 0, y), atol=1e-9)


def test_coefficients():
    k = np.arange(1, 65)
    sawtooth = np.r_[0, 1j * (-1.0) ** k / k]
    both = np.r_[sawtooth[:0:-1].conj(), sawtooth]
    table = np.c_[np.arange(65), sawtooth.real, sawtooth.imag]
    np.savetxt("in.txt", table, header="k re im")
    np.save("table.npy", table)
    for name, array in {"half": sawtooth, "both": both, "fft": np.fft.ifftshift(both)}.items():
        np.save(name, array)
    for name in ["in.txt", "table.npy", "half.npy", "both.npy", "fft.npy"]:
        x, u = read(f"{name} --coefficients fourier --interval -pi,pi")
        np.testing.assert_allclose(u[1:], x[1:], atol=1e-10)
    assert_refused("half.npy --grid fourier", "complex", "--coefficients")

    # The Legendre coefficients of a step at 0.3 follow from the integrals of the polynomials.
    p = np.polynomial.legendre.legvander([0.3], 65)[0]
    step = np.r_[0.35, (p[:-2] - p[2:]) / 2]
    np.savez("step.npz", x=np.linspace(-1, 1, 65), u_coefficients=step)
    x, u = read("step.npz --coefficients legendre")
    np.testing.assert_allclose(u, x > 0.3, atol=1e-9)
    assert_refused("step.npz", "coefficients, not values")


def test_bad_values_and_huge_arrays():
    with h5py.File("in.h5", "w") as file:
        file["x"], file["u"] = X, np.where(np.arange(48) == 5, np.inf, X)
        file.create_dataset("huge", (1 << 40,), "f8", chunks=(1024,))
        file.create_dataset("wide", (1 << 20, 1 << 20), "f8", chunks=(32, 32))
    assert_refused("in.h5", "`u`", "[5]", "inf")
    assert_refused("in.h5 --field huge --grid uniform", "`huge`", "limit")
    assert_refused("in.h5 --field wide --grid uniform", "`wide`", "limit")
    with open("huge.npy", "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (1 << 40, 1 << 40)}
        np.lib.format.write_array_header_1_0(file, header)
    assert_refused("huge.npy", "truncated")
    np.save("objects.npy", np.array([{}, 1]))
    assert_refused("objects.npy", "type")
    np.savez("stretched.npz", x=X**1.2, u=X)
    assert_refused("stretched.npz", "no known grid")
    np.savez("repeated.npz", x=np.r_[X[:9], X[8:]], u=np.r_[X[:9], X[8:]])
    assert_refused("repeated.npz", "`x`", "value 10 repeats")


def test_a_name_stays_text():
    name = '=<b onload="x">&$a_{1$'
    with h5py.File("in.h5", "w") as file:
        file["x"], file["y"], file[name] = X, Y, wave(1.0, X, Y[:, None])
    assert ringless("reconstruct in.h5 --out out.h5 --plot plane.svg").returncode == 0
    assert ringless("reconstruct in.h5 --cut y=1 --out out.csv --plot line.svg").returncode == 0
    assert ElementTree.parse("out.xdmf").find(".//Attribute").get("Name") == name
    for figure in ["plane.svg", "line.svg"]:
        assert not any(node.tag.endswith("}b") for node in ElementTree.parse(figure).iter())
    assert Path("out.csv").read_text().startswith("x,\"'=<b")


def test_derive_takes_axes_by_their_own_names_or_as_x_and_y():
    nodes = np.linspace(0, 1, 40)
    with h5py.File("in.h5", "w") as file:
        file["r"], file["R"], file["u"] = nodes, nodes, 2 * nodes[:, None] + 3 * nodes
        for axis, name in enumerate("rR"):
            file[name].make_scale(name)
            file["u"].dims[axis].attach_scale(file[name])
    for flags, slope in [("", 3), ("--axis r", 2), ("--axis R", 3), ("--axis y", 2)]:
        assert ringless(f"derive in.h5 {flags} --out slope.npy --force").returncode == 0
        assert np.allclose(np.load("slope.npy"), slope)


@pytest.mark.parametrize("is_by_rows", [True, False])
@pytest.mark.parametrize("name", ["in.h5", "in.npz", "in.mat"])
def test_elements_as_the_rows_or_columns_of_a_matrix(name, is_by_rows):
    x = np.arange(10)[:, None] / 10 + (np.polynomial.legendre.leggauss(4)[0] + 1) / 20
    arrays = {"x": x if is_by_rows else x.T}
    arrays["u"] = arrays["x"] ** 3
    with h5py.File("in.h5", "w") as file:
        file.update(arrays)
    np.savez("in.npz", **arrays)
    scipy.io.savemat("in.mat", arrays)
    x, u = read(name)
    np.testing.assert_allclose([x[0], x[-1]], [0, 1], atol=1e-12)
    np.testing.assert_allclose(u, x**3, atol=1e-12)


@pytest.mark.parametrize("kind", ["f8", "f4"])
@pytest.mark.parametrize("step", [1, -1])
def test_elements_that_each_compute_their_own_faces(kind, step):
    centres = (-1 + 0.05 * (np.arange(40) + 0.5)).astype(kind)
    x = centres[:, None] + (0.025 * np.array([-1, -(5**-0.5), 5**-0.5, 1])).astype(kind)
    assert (np.diff(x.ravel()) < 0).any()
    np.savez("in.npz", x=x[::step, ::step], u=x[::step, ::step] ** 3)
    np.savetxt("in.txt", np.c_[x.ravel(), x.ravel() ** 3][::step])
    for source in ["in.npz", "in.txt", "in.txt --grid elements"]:
        at, u = read(source)
        np.testing.assert_allclose(u, at**3, atol=1e4 * np.finfo(kind).eps)


def test_a_sparse_matlab_matrix_is_no_field():
    with h5py.File("in.mat", "w") as file:
        for name, vector in {"x": X, "w": wave(1.0, X)}.items():
            file[name] = vector[:, None]
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        file["A/data"], file["A/ir"], file["A/jc"] = X, np.arange(48), np.arange(49)
        file["A"].attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(48))
    assert_line("in.mat")
    assert_refused("in.mat --field A", "sparse", "full()")
    assert_refused("in.mat --field A/data", "no field")


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_numbers_in_attributes_of_text(format):
    with netCDF4.Dataset("in.nc", "w", format=format) as file:
        file.createDimension("x", len(X))
        file.createVariable("x", "f8", "x")[:] = X
        for name, values, attributes in [
            ("u", 100 * (wave(1.0, X) - 2), {"scale_factor": "0.01f", "add_offset": " 2"}),
            ("holed", np.where(X == X[7], -999.9, X), {"missing_value": "-999.9"}),
            ("garbled", X, {"scale_factor": "half"}),
        ]:
            file.createVariable(name, "f4", "x")[:] = values
            file[name].setncatts(attributes)
    assert_line("in.nc", tolerance=1e-6)
    assert_refused("in.nc --field holed", "[7]", "missing")
    assert_refused("in.nc --field garbled", "scale_factor", "half")


def test_a_netcdf_variable_may_have_the_name_of_another_dimension():
    with netCDF4.Dataset("in.nc", "w") as file:
        file.createDimension("x", len(X))
        file.createDimension("height", 3)
        file.createVariable("x", "f8", "x")[:] = X
        file.createVariable("height", "f8", "x")[:] = wave(1.0, X)
    assert_line("in.nc --field height")
    assert b"_nc4_" not in ringless("info in.nc").stdout
