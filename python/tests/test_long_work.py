"""Threads, Ctrl-C, progress and forks. No test here is timed but by a generous limit."""

import multiprocessing
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import ringless

RUN = "ringless.solve('boussinesq', points=64, t_end=1e5, viscosity=0.1, progress=True, out={!r})"


def interrupted(call, stage):
    """Presses Ctrl-C when the bar shows, and waits until the work's threads have gone."""
    script = f"""
import os, time, numpy as np, ringless, xarray
def busy():
    start = time.process_time()
    time.sleep(0.2)
    return time.process_time() - start > 0.01
try:
    {call}
except KeyboardInterrupt:
    while busy():
        pass
    print("stopped", ringless.reconstruct([0, 1, 2], [0, 1, 2])(0.5).round(9))
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A shell ignores Ctrl-C in what it starts in the background.
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + script
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            assert child.stderr.read(1 + len(stage)).decode() == f"\r{stage}"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0] == b"stopped 0.5\n"
        finally:
            child.kill()


def test_ctrl_c_stops_a_plane(data):
    plane = f"np.tile(np.load('{data}/planes/star.npz')['data'], (16, 16)), grid='fourier'"
    interrupted(f"ringless.reconstruct({plane}, threads=1, progress=True)", "reconstructing")


def test_ctrl_c_stops_a_run():
    interrupted(RUN.format(None), "solving")


def test_a_stopped_run_keeps_its_last_state_in_its_folder():
    interrupted(RUN.format("run"), "solving")
    assert 0 < ringless.open("run").t[-1] < 1e4


def test_two_threads_work_at_once(data):
    """A short call that begins after a long one ends before it."""
    star = np.load(data / "planes/star.npz")["data"]
    planes = [np.tile(star, (4, 4)), star[::2, ::2]]
    with ThreadPoolExecutor(2) as pool:
        long, short = [
            pool.submit(ringless.reconstruct, u, grid="fourier", threads=1) for u in planes
        ]
        values = short.result().values
        assert not long.done()
    assert np.array_equal(values, ringless.reconstruct(planes[1], grid="fourier").values)


def middle(_):
    return ringless.reconstruct([[0, 1, 2]] * 4, [0, 1, 2])(0.5).tolist()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own():
    expected = middle(None)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(middle, range(4)).get(60) == [expected] * 4
