"""The time from a slider's move to the new picture, in headless Chromium.

Needs `pip install playwright`, and `chromium` on the path.
"""

import argparse
import re
import shutil
import statistics
import subprocess
import sys

from playwright.sync_api import Browser, Page, sync_playwright

# Each slider is moved between two of its stops. The time runs until the frame after the drawings
# have changed; the pause before each move lets the map of the degrees finish.
MOVE = """async ([name, moves]) => {
  const [slider, times] = [document.getElementById(name), []];
  const home = slider.valueAsNumber;
  for (let move = 0; move < moves; move++) {
    while (document.body.ariaBusy !== "false") await new Promise((go) => setTimeout(go, 10));
    const start = performance.now();
    await new Promise((done) => {
      const watch = new MutationObserver(() => (watch.disconnect(), done()));
      watch.observe(document.querySelector("figure"), { childList: true });
      slider.valueAsNumber = move % 2 ? home : home + (home > 0 ? -1 : 1);
      slider.dispatchEvent(new Event("input"));
    });
    await new Promise((go) => requestAnimationFrame(() => setTimeout(go)));
    times.push(performance.now() - start);
  }
  return times;
}"""
OFFLINE = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


def times_of(page: Page, address: str) -> list[float]:
    page.goto(address)
    page.wait_for_selector("body[aria-busy=false]", timeout=120_000)
    names = page.locator("input[type=range]").evaluate_all("all => all.map(e => e.id)")
    # The first two moves may wait for a run.
    return [time for name in names for time in page.evaluate(MOVE, [name, 8])[2:]]


def first_view(browser: Browser, address: str) -> float:
    """The time from asking for the page to its first drawing, with nothing in the cache."""
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(address)
        drawn = "() => document.querySelector('figcaption h2') && performance.now()"
        return float(page.wait_for_function(drawn).json_value())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/ringless")
    parser.add_argument("--site", help="time this folder of the static page instead")
    arguments = parser.parse_args()
    command = [arguments.binary, "explore", "--port", "0"]
    if arguments.site:
        command = [
            sys.executable,
            "-um",
            "http.server",
            "-b",
            "127.0.0.1",
            "-d",
            arguments.site,
            "0",
        ]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server,
        sync_playwright() as playwright,
    ):
        try:
            assert server.stdout
            address = re.findall(r"http://\S*/", server.stdout.readline().decode())[0]
            chromium = shutil.which("chromium")
            browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
            print(f"first view: {first_view(browser, address):.0f} ms")
            page = browser.new_page(viewport={"width": 1920, "height": 1080})
            methods = {
                "given degrees": "pade&numerator=20&denominator=4",
                "searched": "pade",
                "auto": "auto",
                "patched": "patched",
            }
            print(f"{'median, slowest in ms':22}" + "".join(f"{name:>15}" for name in methods))
            for source in ["burgers_legendre", "burgers_fourier", "shock_entropy", "function"]:
                views = [f"?source={source}&method={method}" for method in methods.values()]
                times = [times_of(page, address + view) for view in views]
                cells = [f"{statistics.median(some):.0f}, {max(some):.0f}" for some in times]
                print(f"{source:22}" + "".join(f"{cell:>15}" for cell in cells))
        finally:
            server.kill()


if __name__ == "__main__":
    main()
