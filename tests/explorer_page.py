"""The explorer's page in headless Chromium: as `ringless explore` serves it, and as the static
folder SITE. SCREENSHOTS=FOLDER keeps a picture from each test."""

import gzip
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlparse

import numpy as np
import pytest
from documented_commands import check_quoted
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parent.parent
RINGLESS = os.path.abspath(os.environ.get("RINGLESS", ROOT / "target/debug/ringless"))
SITE = Path(os.environ.get("SITE", ROOT / "target/site")).resolve()
expect.set_options(timeout=60_000)
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def started(command):
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    try:
        yield re.search(r"http://\S*/", server.stdout.readline())[0]
    finally:
        server.kill()
        server.wait()


def served(*arguments):
    return started([RINGLESS, "explore", "--port", "0", *arguments])


@pytest.fixture(scope="module")
def static():
    """In a folder of its own, as on a lecturer's home page."""
    options = ["-b", "127.0.0.1", "-d", SITE.parent, "0"]
    with started([sys.executable, "-um", "http.server", *options]) as address:
        yield f"{address}{SITE.name}/"


@pytest.fixture(scope="module", params=["served", "static"])
def address(request):
    if request.param == "static":
        yield request.getfixturevalue("static")
    else:
        with served() as address:
            yield address


@pytest.fixture(scope="module")
def browser():
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def page(browser, request):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("pageerror", lambda error: faults.append(error))
    local = ("http://127.0.0.1:", "data:")
    page.on("request", lambda asked: asked.url.startswith(local) or faults.append(asked.url))
    yield page
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{request.node.name}.png")
    page.close()
    assert faults == []


def settle(page):
    page.wait_for_selector("body[aria-busy=false]", timeout=120_000)


def visit(page, address):
    page.goto(address)
    settle(page)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        settle(page)


def result(page, measure):
    return page.locator("#numbers tr", has_text=measure).locator("td").last.inner_text()


def numbers(page):
    """The table's rows with all their digits."""
    cells = page.locator("#numbers td").evaluate_all("all => all.map(e => e.title)")
    return np.array([float(cell) for cell in cells if cell]).reshape(-1, 2)


def shown(page):
    return [page.inner_text(part) for part in ("#controls", "#numbers", "#command", "#map-pair")]


def test_each_slider_changes_the_numbers_and_the_address_restores_the_view(page, address):
    visit(page, address)
    for slider in ("points", "time", "denominator", "numerator"):
        before, drawing = shown(page), page.locator(".drawing svg").first.inner_html()
        page.focus(f"#{slider}")
        press(page, "PageDown" if slider == "numerator" else "ArrowLeft")
        assert all(old != new for old, new in zip(before[:3], shown(page), strict=False)), slider
        assert page.locator(".drawing svg").first.inner_html() != drawing
        expect(page.locator(f"#{slider}")).to_be_focused()
    view = shown(page)
    visit(page, page.url)
    assert shown(page) == view


def test_the_degrees_come_back_with_the_points(page, address):
    visit(page, f"{address}?numerator=94&denominator=2")
    view = shown(page)
    page.focus("#points")
    press(page, "Home")
    assert "--numerator 30 " in page.inner_text("#command")
    press(page, "End")
    assert shown(page) == view


def test_a_drag_ends_on_the_view_where_it_stopped(page, address):
    visit(page, f"{address}?source=burgers_fourier&method=auto")
    box = page.locator("#time").bounding_box()
    page.mouse.move(box["x"] + box["width"] - 8, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"], box["y"] + box["height"] / 2, steps=40)
    page.mouse.up()
    settle(page)
    assert "&time=0&" in page.url
    assert float(result(page, "mean error")) < 1e-13


def test_the_map_takes_clicks_and_keys_and_agrees_with_the_fit(page, address):
    visit(page, f"{address}?source=function&formula=sign(x)&numerator=40&denominator=2")
    page.focus("canvas")
    press(page, "ArrowUp")
    assert page.inner_text("#map-pair") == "(M, L) = (40, 3): real poles"
    assert result(page, "real poles") == "1"
    press(page, "ArrowUp", "ArrowRight")
    assert page.inner_text("#map-pair") == f"(M, L) = (41, 4): {result(page, 'mean error')}"

    page.select_option("#method", "auto")
    settle(page)
    page.click("canvas", position={"x": 400, "y": 60})
    settle(page)
    numerator, denominator = page.input_value("#numerator"), page.input_value("#denominator")
    assert page.inner_text("#map-pair").startswith(f"(M, L) = ({numerator}, {denominator})")
    assert f"--numerator {numerator} --denominator {denominator}" in page.inner_text("#command")


def test_a_bad_formula_is_a_message_and_typing_on_mends_it(page, address):
    visit(page, f"{address}?source=function&method=auto")
    page.fill("#formula", "<img src=x onerror=alert(1)>")
    expect(page.locator("#message")).to_contain_text("<img src=x")
    page.fill("#formula", "abs(x")
    expect(page.locator("#message")).to_contain_text(") is expected")
    page.keyboard.type(")")
    expect(page.locator("#message")).to_be_hidden()
    expect(page.locator("#explanation")).to_contain_text("kink")


def test_the_keyboard_reaches_every_control(page, address):
    visit(page, f"{address}?source=function")
    reached = []
    for _ in range(13):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.id || document.activeElement.tagName"))
    controls = "source formula interval grid points method"
    controls += " denominator numerator remove_poles tolerance search"
    assert reached == [*controls.split(), "CANVAS", "copy"]


@pytest.mark.parametrize("size", [(1024, 768), (1280, 720), (1920, 1080)], ids=str)
def test_a_projector_shows_it_all_without_scrolling(page, address, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    visit(page, f"{address}?source=function")
    overflow = "e => Math.max(e.scrollHeight - e.clientHeight, e.scrollWidth - e.clientWidth)"
    assert [page.locator(part).evaluate(overflow) for part in ("html", "aside")] == [0, 0]
    assert (
        page.locator(".drawing svg").evaluate_all("all => all.map(e => e.clientWidth > 300)")
        == [True] * 4
    )


def test_the_scheme_is_a_control(page, address):
    visit(page, f"{address}?source=sod&method=auto")
    page.select_option("#scheme", "weno5")
    page.locator("#command", has_text="scheme=weno5").wait_for()
    assert page.input_value("#method") == "auto"


def test_every_source_opens(page, address):
    visit(page, f"{address}?source=function")
    for source in page.locator("#source option").evaluate_all("all => all.map(e => e.value)"):
        # On the fewest points, and with nothing to fit, since the other tests cover the methods.
        method = "" if source == "bernoulli_derivative" else "none"
        page.evaluate(
            "to => (history.pushState(null, '', to), dispatchEvent(new Event('popstate')))",
            f"?source={source}&points=16&time=0" + (method and f"&method={method}"),
        )
        settle(page)
        expect(page.locator("#message")).to_be_hidden()
        assert f"ringless solve {source} " in page.inner_text("#command")


def test_a_file_opens_with_its_times_and_a_stopped_server_is_a_message(page):
    with served(str(ROOT / "tests/data/dedalus_burgers_s1.h5")) as address:
        visit(page, address)
        assert float(result(page, "max")) < 1.03
        page.focus("#time")
        press(page, "Home")
        assert "--time 0 " in page.inner_text("#command")
    press(page, "End")
    expect(page.locator("#message")).to_contain_text("does not answer")


def test_a_name_in_a_file_is_never_markup(page, tmp_path):
    rows = "".join(f"{j},{j // 20}\n" for j in range(40))
    (tmp_path / "<b>.csv").write_text(f"<i>x</i>,</svg><b>u</b>\n{rows}")
    with served(str(tmp_path / "<b>.csv")) as address:
        visit(page, address)
        expect(page.locator("#explanation")).to_contain_text("jump")
        assert page.locator("b, i").count() == 0


def test_a_plane_is_a_picture_with_a_slider_for_the_cut(page, address):
    visit(page, f"{address}?source=rotation&points=128&method=auto")
    pictures = page.locator(".picture svg")
    expect(pictures).to_have_count(2)
    before, picture = shown(page), pictures.first.inner_html()
    page.focus("#cut")
    press(page, "PageDown")
    assert shown(page)[2] != before[2] and pictures.first.inner_html() != picture
    page.select_option("#across", "x")
    settle(page)
    assert "x=0.5" in page.inner_text("#command")


def test_a_cut_through_a_shock_is_as_clean_as_the_picture_and_has_the_exact_solution(page, address):
    visit(page, f"{address}?source=burgers_plane&method=auto&cut=-0.8125")
    page.focus("#cut")
    for key in ["PageUp", "End", "Home"]:
        raw, own = numbers(page)[0]
        assert own < raw / 2, page.url
        press(page, key)
        expect(page.locator("figcaption").first).to_contain_text("exact")
    visit(page, f"{address}?source=burgers_plane&time=0.1")
    assert page.locator("#numbers th").all_inner_texts() == ["mean error", "max error"]


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080)], ids=str)
def test_a_plane_gets_the_room(page, address, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    visit(page, f"{address}?source=rotation&points=64")
    box = page.locator(".picture svg image").first.bounding_box()
    assert min(box["width"], box["height"]) > 0.4 * size[1]
    expect(page.locator("#map")).to_be_hidden()
    expect(page.locator("main")).not_to_contain_text("Poles")


def test_the_search_goes_on_until_the_user_chooses_degrees(page, address):
    visit(page, address)
    page.focus("#time")
    for _ in range(3):
        press(page, "ArrowLeft")
        assert result(page, "real poles") == "0" and "numerator" not in page.url
    denominator = page.input_value("#denominator")
    page.focus("#numerator")
    press(page, "ArrowLeft")
    numerator = page.input_value("#numerator")
    page.focus("#time")
    press(page, "PageDown")
    assert f"denominator={denominator}&numerator={numerator}" in page.url
    page.click("#search")
    settle(page)
    assert "numerator" not in page.url


def test_a_warning_is_in_sight(page, address):
    visit(page, f"{address}?source=function&grid=fourier&numerator=10&denominator=7")
    expect(page.locator("#warnings")).to_be_in_viewport(ratio=1)


def test_old_results_fade_and_a_refusal_leaves_nothing_to_copy(page, address):
    visit(page, f"{address}?source=function")
    page.fill("#formula", "sin(")
    expect(page.locator("#copy")).to_be_disabled()
    assert page.inner_text("#command") == "" and "`" not in page.inner_text("#message")
    visit(page, address)
    # The style is read in the same task as the change, before any answer can come.
    faded = """list => {
      list.value = "sod";
      list.dispatchEvent(new Event("change"));
      return getComputedStyle(document.querySelector("main")).opacity;
    }"""
    assert page.locator("#source").evaluate(faded) == "0.3"


def test_visits_keep_what_was_typed_and_back_returns_to_them(page, address):
    visit(page, f"{address}?source=function&formula=abs(x)&numerator=20&denominator=4")
    view = shown(page)
    for control, other, own in [("#method", "auto", "pade"), ("#source", "sawtooth", "function")]:
        for value in [other, own]:
            page.select_option(control, value)
            settle(page)
        assert shown(page) == view
    page.go_back()
    expect(page.locator("#source")).to_have_value("sawtooth")
    page.go_forward()
    expect(page.locator("#formula")).to_have_value("abs(x)")


def test_schemes_are_judged_by_the_same_measures(page, address):
    rows = []
    for scheme in ["fourier", "weno5", "legendre"]:
        visit(page, f"{address}?source=sod&method=auto&points=64&scheme={scheme}")
        rows.append(page.locator("#numbers th").all_inner_texts())
    assert rows[0] == rows[1] == rows[2]


def test_a_method_s_shown_name_is_taken_and_a_wrong_value_gives_the_default(page, address):
    visit(page, f"{address}?source=function&method=pade-legendre")
    expect(page.locator("#message")).to_be_hidden()
    view = shown(page)
    visit(page, f"{address}?source=function&method=magic")
    expect(page.locator("#message")).to_contain_text("method must be one of")
    assert shown(page) == view


def assert_the_command_gives_the_numbers(page, folder):
    for line in page.inner_text("#command").splitlines():
        words = [RINGLESS, *shlex.split(line)[1:]]
        printed = subprocess.run(
            words, cwd=folder, capture_output=True, text=True, check=True
        ).stdout
    rows = [row.split("\t") for row in page.locator("#numbers tr").all_inner_texts()]
    check_quoted("\n".join(" ".join(row) for row in rows if row[0] != "real poles"), printed)
    if words[1] == "reconstruct":
        exact = json.loads(subprocess.check_output([*words, "--json"], cwd=folder))["measures"]
        values = [[measure["raw"], measure["result"]] for measure in exact.values()]
        np.testing.assert_allclose(numbers(page), values[: len(numbers(page))], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    "view",
    [
        "",
        "time=0.9&points=129&method=auto",
        "source=burgers_fourier&method=filter&order=4",
        "source=sod&method=auto&scheme=weno5&points=128",
        "source=shu_osher&method=auto&points=128&time=0.9",
        "source=function&formula=abs(x)&grid=fourier&field=series&method=auto",
        "source=burgers_plane&points=64&method=filter&cut=0.25",
        "source=kdv&method=none",
        "source=bernoulli_derivative&points=33",
    ],
)
def test_the_shown_command_prints_the_numbers_of_the_table(page, address, view, tmp_path):
    visit(page, f"{address}?{view}")
    assert_the_command_gives_the_numbers(page, tmp_path)


def test_the_default_view_is_a_small_download(page, static):
    paths = set()
    page.context.on("request", lambda asked: paths.add(urlparse(asked.url).path))
    visit(page, static)
    files = [SITE / (Path(path).name if "." in path else "index.html") for path in paths]
    assert SITE / "explorer.wasm" in files
    assert sum(len(gzip.compress(file.read_bytes(), 6)) for file in files) < 3e6


def drop(page, path):
    make = """([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }"""
    transfer = page.evaluate_handle(make, [path.name, list(path.read_bytes())])
    page.dispatch_event("main", "drop", {"dataTransfer": transfer})


def test_dropped_files_are_reconstructed_and_stay_in_the_browser(page, static, tmp_path):
    x = np.arange(64) / 32
    u = sum(np.sin(np.pi * k * (x - 0.3)) / k for k in range(1, 30))
    np.savetxt(tmp_path / "my wave.csv", np.c_[x, u], delimiter=",", header="x,u", comments="")
    np.savez_compressed(tmp_path / "wave.npz", x=x, u=u)
    np.save(tmp_path / "values.npy", u)
    visit(page, f"{static}?source=function")
    asked = []
    page.context.on("request", lambda request: asked.append((request.method, request.url)))
    for path in [tmp_path / "my wave.csv", tmp_path / "wave.npz"]:
        drop(page, path)
        expect(page.locator("#command")).to_contain_text(path.name)
        expect(page.locator("#explanation")).to_contain_text("1 jump, at x = 0.3")
        assert_the_command_gives_the_numbers(page, tmp_path)

    page.set_input_files("#chooser", tmp_path / "values.npy")
    expect(page.locator("#message")).to_contain_text("choose the grid")
    page.select_option("#grid", "fourier")
    page.fill("#interval", "0, 4")
    expect(page.locator("#explanation")).to_contain_text("1 jump, at x = 0.6")
    assert_the_command_gives_the_numbers(page, tmp_path)

    drop(page, ROOT / "tests/data/dedalus_chebyshev_s1.h5")
    expect(page.locator("#message")).to_contain_text("HDF5")
    assert set(asked) <= {("GET", f"{static}worker.js")}


def test_a_guess_about_a_dropped_file_is_a_warning(page, static, tmp_path):
    (tmp_path / "u.csv").write_text("x u\n" + "".join(f"{j} {j // 20} 1\n" for j in range(40)))
    visit(page, f"{static}?source=function")
    drop(page, tmp_path / "u.csv")
    expect(page.locator("#warnings")).to_contain_text("Reading the file")


def test_a_long_solve_is_not_waited_for(page, static):
    visit(page, f"{static}?source=function")
    view = shown(page)
    page.select_option("#source", "boussinesq")
    expect(page.locator("#working")).to_have_text("computing…")
    page.select_option("#source", "function")
    settle(page)
    assert shown(page) == view


@pytest.mark.parametrize("lesson", sorted((ROOT / "docs/course").glob("[0-9]*.md")), ids=str)
def test_each_lesson_links_to_its_view(page, static, lesson):
    page.goto(f"{static}docs/course/{lesson.stem}.html")
    assert page.locator("img").evaluate_all("all => all.every(e => e.naturalWidth > 0)")
    # The planes take long to solve on their own grids.
    link = page.locator("a[href*='index.html?']").first
    link.evaluate("a => a.search += /boussinesq|explosion/.test(a.search) ? '&points=32' : ''")
    link.click()
    settle(page)
    expect(page.locator("#message")).to_be_hidden()
    page.click("text=Course")
    expect(page.locator(f"a[href='{lesson.stem}.html']")).to_be_visible()
