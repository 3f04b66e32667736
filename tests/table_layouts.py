"""Text as instruments and other programs write it, and formats that are only named."""

import bz2
import gzip
import json
import lzma
import os
import zipfile
from pathlib import Path

import numpy as np
import pandas
import pytest
import scipy.io
from reading import assert_refused, read, ringless, warning_of

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
X, Y = np.linspace(0, 1, 17), np.linspace(0, 2, 21)
PLANE = 1 + 2 * X + 3 * Y[:, None]


def write(head, *columns, separator=",", end=""):
    rows = (separator.join(map(repr, row)) + end for row in np.transpose(columns).tolist())
    Path("in").write_text(head + "\n".join(rows) + "\n")


def assert_plane(arguments):
    x, y, u = read(f"{arguments} --method none")
    assert (x.max(), y.max()) == pytest.approx((1, 2))
    np.testing.assert_allclose(u, 1 + 2 * x + 3 * y, atol=1e-12)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "title",
    ["Run 5|2024", "Results|final", "5|May|2024", "Model|TDS\nRate|1000|Hz\nPoints|17", "Run|5\n"],
)
def test_a_title_may_hold_the_separator(title, separator):
    write(f"{title}\nx|height\n".replace("|", separator), X, 3 * X, separator=separator)
    assert not warning_of("in --field height")
    x, u = read("in")
    np.testing.assert_allclose([x[0], x[-1], *u], [0, 1, *(3 * x)], atol=1e-12)


@pytest.mark.parametrize("head", ["Run 5, 2024\n", "2024,5\nx,u\n"])
def test_a_title_that_may_be_data_gets_a_warning(head):
    write(head, X, 3 * X)
    assert "line 1 was passed over" in warning_of("in")
    assert read("in")[0][[0, -1]] == pytest.approx([0, 1])


@pytest.mark.parametrize("row", ["oops,1", "-1,oops", "-1,", "n/a,1"])
def test_a_flawed_first_row_is_no_title(row):
    write(f"x,u\n{row}\n", X, 3 * X)
    assert_refused("in", "line 2")


@pytest.mark.parametrize(
    "head",
    ["X,A,B,\nSecond,Volt,Volt,", "time,A,B\nticks,psi,rpm", "place,A,B\nfurlong,psi,psi"],
)
def test_names_stand_above_their_units(head):
    write(head + "\n", X, X**2, 3 * X)
    x, u = read("in --field B")
    np.testing.assert_allclose(u, 3 * x, atol=1e-12)
    assert f"B [{head.rstrip(',').split(',')[-1]}]" in Path("out.csv").read_text()


@pytest.mark.parametrize(
    ("head", "channels", "counts"),
    [
        ("X,CH1,Start,Increment,\nSequence,Volt,-3.5e-03,5.0e-06,", 1, True),
        ("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-3.5e-03,5.0e-06,", 2, True),
        ("Start,-3.5e-03\nSample Interval,5e-6\nn,CH1", 1, True),
        ("Start [ms],-3.5\nIncrement: 5 us\nn,CH1", 1, True),
        ("CH1,t0 = -3.5e-03s, tInc = 5e-06,", 1, False),
    ],
)
def test_an_oscilloscope_gives_its_start_and_increment(head, channels, counts):
    n = np.arange(64.0)
    write(head + "\n", *[n][:counts], *[n**2] * channels, end=",")
    assert not warning_of("in --field CH1")
    t, u = read("in --field CH1")
    np.testing.assert_allclose(t[[0, -1]], [-3.5e-3, -3.5e-3 + 63 * 5e-6])
    np.testing.assert_allclose(u, ((t + 3.5e-3) / 5e-6) ** 2, atol=1e-6)


def test_whole_seconds_are_no_count_of_samples():
    write("Sample Interval,0.5\nTime (s),u\n", np.arange(41.0), np.arange(41.0) ** 2)
    assert read("in")[0][-1] == 40


def test_gzip_holds_any_format():
    write("x,u\n", X, 3 * X)
    np.save("in.npy", np.c_[X, 3 * X])
    for name in ["in", "in.npy"]:
        plain = Path(name).read_bytes()
        packed = gzip.compress(plain[:50]) + gzip.compress(plain[50:])
        Path("in.gz").write_bytes(packed)
        for x, u in [read("in.gz"), read("-", packed)]:
            np.testing.assert_allclose(u, 3 * x, atol=1e-12)
    Path("in.gz").write_bytes(packed[:-20])
    assert_refused("in.gz", "gzip")


@pytest.mark.parametrize("shape", [(21, 17), (5, 17), (21, 4), (17, 17), (3, 70)])
def test_a_plane_as_a_matrix(shape):
    x, y = np.linspace(0, 1, shape[1]), np.linspace(0, 2, shape[0])
    np.savetxt("in", 1 + 2 * x + 3 * y[:, None])
    assert_plane("in --grid uniform --grid-y uniform --interval 0,1 --interval-y 0,2")
    x, u = read("in --axes t,x --grid uniform --interval 0,1 --time 0")
    np.testing.assert_allclose(u, 1 + 2 * x, atol=1e-12)


def test_a_matrix_with_and_without_its_coordinates():
    for corner in [None, "y/x"]:
        pandas.DataFrame(PLANE, Y, X).to_csv("in", index_label=corner)
        assert_plane("in")
    np.savetxt("in", np.sin(9 * PLANE))
    assert_refused("in", "matrix", "--grid-y")
    assert len(read("in --grid uniform --method none")) == 3


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_plane_as_three_bare_columns(order):
    columns = [a.ravel(order) for a in [*np.meshgrid(X, Y), PLANE]]
    write("", *columns, separator=" ")
    assert_plane("in")
    assert "--axes x,y" in warning_of("in") and not warning_of("in --axes x,y")
    x, u = read("in --axes x,t")
    np.testing.assert_allclose(u, 7 + 2 * x, atol=1e-12)
    write("A title,,\n,,\n", *columns)
    assert_plane("in")
    write("lon,lat,height\n", *columns)
    assert_plane("in")


def clawpack_frame(number, time, *sides):
    """As Clawpack's Fortran writes one: cells from 0, and q = (x + 10 y + t, 5)."""
    head = [(1, "grid_number"), (1, "AMR_level")]
    for form, entry in [("m{}", 0), ("{}low", None), ("d{}", 1)]:
        for name, side in zip("xy", sides, strict=False):
            head.append((0.0 if entry is None else side[entry], form.format(name)))
    x, y = [*[(np.arange(count) + 0.5) * width for count, width in sides], [0]][:2]
    rows = ["".join(f"{a + 10 * b + time:26.16E}{5:26.16E}\n" for a in x) for b in y]
    text = "".join(f"{value:8}    {name}\n" for value, name in head) + "\n" + " \n".join(rows)
    Path(f"run/fort.q{number:04}").write_text(text)
    Path(f"run/fort.t{number:04}").write_text(f"{time:18.8E}    time\n 2    meqn\n")
    return text


def test_clawpack_frames():
    os.mkdir("run")
    for number in range(3):
        text = clawpack_frame(number, 0.25 * number, (50, 0.02))
    for arguments, time in [("run", 0.5), ("run --time 0.25", 0.25), ("run/fort.q0000", 0)]:
        x, u = read(arguments)
        np.testing.assert_allclose([x[0], x[-1], *u], [0.01, 0.99, *(x + time)], atol=1e-12)
    assert read("run --field q[1]")[1] == pytest.approx(5)
    assert json.loads(ringless("info run --json").stdout)["fields"][0]["times"] == [0, 0.25, 0.5]
    clawpack_frame(3, 1.0, (20, 0.05), (16, 0.25))
    x, y, u = read("run/fort.q0003 --method none")
    np.testing.assert_allclose(u, x + 10 * y + 1, atol=1e-12)
    for damaged, phrase in [
        (2 * text, "2 patches"),
        (text[:-53], "values"),
        (text.split("\n\n")[0], "binary"),
    ]:
        Path("in").write_text(damaged)
        assert_refused("in", "Clawpack", phrase)


def test_a_format_that_is_not_read_is_named():
    scipy.io.savemat("old.mat", {"x": X, "u": X}, format="4")
    assert_refused("old.mat", "MATLAB", "version 4", "-v7")
    with zipfile.ZipFile("in.xlsx", "w") as file:
        file.writestr("[Content_Types].xml", "<Types/>")
        file.writestr("xl/workbook.xml", "<workbook/>")
    assert_refused("in.xlsx", "Excel", "CSV")
    for start, name in [
        (b"# vtk DataFile Version 3.0\nrun\nASCII\nPOINTS 2 float\n0 0 0\n1 0 0\n", "VTK"),
        (b'<?xml version="1.0"?>\n<VTKFile type="ImageData">\n0 1\n1 2\n', "VTK"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), "Excel"),
        (bz2.compress(b"0,1"), "bzip2"),
        (lzma.compress(b"0,1"), "xz"),
    ]:
        Path("in").write_bytes(start)
        assert_refused("in", name, "not read")
