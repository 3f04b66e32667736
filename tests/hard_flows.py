"""Standard problems with strong shocks run with the defaults, and stay physical.

With PICTURES=FOLDER they run on fine grids, and their densities are drawn there.
"""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from reading import ringless

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
PICTURES = os.environ.get("PICTURES")
SIDE = 200 if PICTURES else 64

# Lax and Liu's configurations: the end time, and p, ρ, u, v in each quadrant, from the upper right.
RIEMANN = """
0.2   1 1 0 0         0.4 0.5197 -0.7259 0    0.0439 0.1072 -0.7259 -1.4045  0.15 0.2579 0 -1.4045
0.2   1 1 0 0              0.4 0.5197 -0.7259 0    1 1 -0.7259 -0.7259       0.4 0.5197 0 -0.7259
0.3   1.5 1.5 0 0          0.3 0.5323 1.206 0      0.029 0.138 1.206 1.206   0.3 0.5323 0 1.206
0.25  1.1 1.1 0 0          0.35 0.5065 0.8939 0    1.1 1.1 0.8939 0.8939     0.35 0.5065 0 0.8939
0.23  1 1 -0.75 -0.5       1 2 -0.75 0.5           1 1 0.75 0.5              1 3 0.75 -0.5
0.3   1 1 0.75 -0.5        1 2 0.75 0.5            1 1 -0.75 0.5             1 3 -0.75 -0.5
0.25  1 1 0.1 0.1          0.4 0.5197 -0.6259 0.1  0.4 0.8 0.1 0.1           0.4 0.5197 0.1 -0.6259
0.25  0.4 0.5197 0.1 0.1   1 1 -0.6259 0.1         1 0.8 0.1 0.1             1 1 0.1 -0.6259
0.3   1 1 0 0.3            1 2 0 -0.3              0.4 1.039 0 -0.8133       0.4 0.5197 0 -0.4259
0.15  1 1 0 0.4297         1 0.5 0 0.6076          0.3333 0.2281 0 -0.6076   0.3333 0.4562 0 -0.4297
0.3   1 1 0.1 0            0.4 0.5313 0.8276 0     0.4 0.8 0.1 0             0.4 0.5313 0.1 0.7276
0.25  0.4 0.5313 0 0       1 1 0.7276 0            1 0.8 0 0                 1 1 0 0.7276
0.3   1 1 0 -0.3           1 2 0 0.3               0.4 1.0625 0 0.8145       0.4 0.5313 0 0.4276
0.1   8 2 0 -0.5606        8 1 0 -1.2172           2.6667 0.4736 0 1.2172    2.6667 0.9474 0 1.1606
0.2   1 1 0.1 -0.3         0.4 0.5197 -0.6259 -0.3 0.4 0.8 0.1 -0.3          0.4 0.5313 0.1 0.4276
0.2   0.4 0.5313 0.1 0.1   1 1.0222 -0.6179 0.1    1 0.8 0.1 0.1             1 1 0.1 0.8276
0.3   1 1 0 -0.4           1 2 0 -0.3              0.4 1.0625 0 0.2145       0.4 0.5197 0 -1.1259
0.2   1 1 0 1              1 2 0 -0.3              0.4 1.0625 0 0.2145       0.4 0.5197 0 0.2741
0.3   1 1 0 0.3            1 2 0 -0.3              0.4 1.0625 0 0.2145       0.4 0.5197 0 -0.4259
"""
ROWS = np.array(RIEMANN.split(), dtype=float).reshape(19, 17)
MACH = (Path(__file__).parents[1] / "examples/double_mach.toml").read_text()


def solved(name, text, *settings):
    """x, y, and the last ρ, u, v and p."""
    Path("case.toml").write_text(text)
    done = ringless("solve case.toml --out run" + "".join(f" --set {each}" for each in settings))
    assert done.returncode == 0, done.stderr
    assert b"entropy" not in done.stderr or name in ["riemann5", "riemann6"]
    with h5py.File("run/snapshots.h5") as file:
        assert (file["rho"][:] > 0).all() and (file["p"][:] > 0).all()
        result = [
            file["x"][:],
            file["y"][:],
            *(file[field][-1] for field in ["rho", "u", "v", "p"]),
        ]
    assert ringless("reconstruct run --out rho.h5").returncode == 0
    with h5py.File("rho.h5") as file:
        rho, raw = file["rho"][-1], result[2]
    margin = 0.1 * np.ptp(raw)
    assert max(0, raw.min() - margin) < rho.min() and rho.max() < raw.max() + margin
    if PICTURES:
        assert (
            ringless(f"plot rho.h5 --title {name} --force --out {PICTURES}/{name}.png").returncode
            == 0
        )
    return result


def riemann_case(number):
    t_end, states = ROWS[number - 1, 0], ROWS[number - 1, 1:].reshape(4, 4)
    text = f'solver = "euler-plane"\ninterval = [0, 1]\npoints = {SIDE}\nt_end = {t_end}\n'
    for ending, (a, b, c, d) in zip(["_p", "", "_u", "_v"], states.T, strict=True):
        text += f'initial{ending} = "if(y > 0.5, if(x > 0.5, {a}, {b}), if(x > 0.5, {d}, {c}))"\n'
    return text, states


@pytest.mark.parametrize("number", range(1, 20))
def test_the_riemann_problems_of_lax_and_liu(number):
    text, states = riemann_case(number)
    rho = solved(f"riemann{number}", text)[2]
    # At least two corners are out of reach of every wave.
    corners = rho[[-1, -1, 0, 0], [-1, 0, 0, -1]]
    assert np.sort(abs(corners / states[:, 1] - 1))[1] < 0.03
    if np.array_equal(states[[0, 3, 2, 1]][:, [0, 1, 3, 2]], states):
        np.testing.assert_allclose(rho, rho.T, atol=1e-9)


def test_density_that_piles_up_along_a_slip_line_gets_a_warning_whose_advice_helps():
    """WENO5 gives a greatest density of 3.97."""
    Path("case.toml").write_text(riemann_case(5)[0])
    for order, is_wrong in [(16, True), (8, False)]:
        done = ringless(
            f"solve case.toml --set points=160 --set filter_order={order} --out {order}"
        )
        with h5py.File(f"{order}/snapshots.h5") as file:
            assert (file["rho"][-1].max() > 4.4) == (b"entropy" in done.stderr) == is_wrong


def test_edges_that_only_a_mirror_image_has_do_not_shift_the_mass():
    text = ringless("cases riemann_plane").stdout.decode()
    raw = solved("mirror", text, "points=200")[2]
    with h5py.File("rho.h5") as file:
        assert file["rho"][-1].mean() == pytest.approx(raw.mean(), abs=2e-3)


def test_the_double_mach_reflection():
    x, y, rho, _, v, _ = solved("mach", MACH, *([] if PICTURES else ["points=160,40"]))
    foot, top = (x[np.flatnonzero(row > 4)[-1]] for row in rho[[0, -1]])
    assert abs(top - (1 / 6 + 5 / 3**0.5)) < 0.05 and abs(foot - 2.78) < 0.08
    assert (v[0, x > 1 / 6] == 0).all() and v[0, 0] == pytest.approx(-4.125, abs=0.2)


@pytest.mark.parametrize("sides", ["interval=-1.2,1.2", "interval=0,1.2 left=wall bottom=wall"])
def test_sedovs_blast(sides):
    """With this energy the shock of a cylinder is at r = 1 when t = 1."""
    radius = 0.03 if PICTURES else 0.1
    pressure = f"if(x^2 + y^2 < {radius**2}, {0.4 * 0.979264 / (np.pi * radius**2)}, 1e-6)"
    text = (
        f'solver = "euler-plane"\npoints = {SIDE}\nt_end = 1\ninitial = 1\ninitial_p = "{pressure}"'
    )
    x, y, rho, *_ = solved(f"sedov{len(sides.split())}", text, *sides.split())
    for line, r in [(rho[abs(y).argmin()], abs(x)), (rho.diagonal(), np.hypot(x, y))]:
        assert abs(r[line.argmax()] - 1) < 0.08 and line.max() > 3
