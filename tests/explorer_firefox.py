"""Both forms of the explorer's page in headless Firefox."""

import os
import shutil
import socket
import subprocess

import pytest
from explorer_page import address, static  # noqa: F401
from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    profile = tmp_path_factory.mktemp("profile")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # Firefox then looks up no name, and so calls no one.
    settings = f'user_pref("marionette.port", {port}); user_pref("network.dns.disabled", true);'
    (profile / "user.js").write_text(settings)
    program = os.environ.get("FIREFOX") or shutil.which("firefox-esr") or "firefox"
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            browser = Marionette("127.0.0.1", port=port)
            browser.start_session(timeout=120)
            browser.set_window_rect(width=1280, height=800)
            yield browser
        finally:
            process.kill()


def text_when(firefox, selector, holds):
    script = "return document.querySelector(arguments[0]).innerText"

    def text(_):
        shown = firefox.execute_script(script, [selector])
        is_done = firefox.execute_script("return document.body.ariaBusy") == "false"
        return is_done and holds(shown) and shown

    return Wait(firefox, timeout=120).until(text)


def test_a_view_is_drawn_and_follows_its_slider(firefox, address):  # noqa: F811
    firefox.navigate(f"{address}?source=function&formula=sign(x)&numerator=40&denominator=2")
    before = text_when(firefox, "#numbers", lambda text: "mean error" in text)
    widths = """return [...document.querySelectorAll("figure:not([hidden]) .drawing")]
        .map(drawing => drawing.shadowRoot.querySelector("svg").getBoundingClientRect().width)"""
    assert [width > 300 for width in firefox.execute_script(widths)] == [True] * 4
    firefox.find_element(By.ID, "denominator").send_keys(Keys.ARROW_RIGHT)
    assert text_when(firefox, "#map-pair", lambda text: "3)" in text).endswith("real poles")
    assert text_when(firefox, "#numbers", bool) != before
    if folder := os.environ.get("SCREENSHOTS"):
        with open(f"{folder}/firefox.png", "wb") as picture:
            picture.write(firefox.screenshot(format="binary"))
