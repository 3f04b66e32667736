"""Runs every command that the README and the manual print, and checks the output they quote."""

import os
import re
import shlex
import signal
import subprocess
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
RINGLESS = os.environ.get("RINGLESS", str(ROOT / "target/debug/ringless"))
MANUAL = [ROOT / f"docs/{name}.md" for name in ("explore", "methods")]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/guides/*.md")), *MANUAL]

# A block of commands, and the block of output that follows it at once or after a picture.
EXAMPLE = re.compile(r"```sh\n(.*?)```(?:\s*(?:!\[[^\n]*\s*)?```text\n(.*?)```)?", re.DOTALL)
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e-?\d+)?")


def agrees(quoted, line):
    """Whether a line begins with the quoted words, and with its numbers to 2 % or to rounding."""
    words = [" ".join(NUMBER.sub("#", text).split()) for text in (quoted, line)]
    pairs = zip(NUMBER.findall(quoted), NUMBER.findall(line), strict=False)
    return words[1].startswith(words[0]) and all(
        float(ours) == pytest.approx(float(theirs), rel=0.02, abs=1e-11) for theirs, ours in pairs
    )


def check_quoted(quoted, output):
    for line in quoted.splitlines():
        is_there = any(agrees(line, ours) for ours in output.splitlines())
        assert is_there, f"{line}\nis not in\n{output}"


def serve(arguments, folder):
    server = subprocess.Popen([RINGLESS, *arguments], cwd=folder, stdout=subprocess.PIPE, text=True)
    try:
        address = server.stdout.readline().split()[1]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert "figures" in direct.open(f"{address}view", timeout=60).read().decode()
    finally:
        server.send_signal(signal.SIGTERM)
        server.wait()


def run(command, folder, quoted):
    words = shlex.split(command.replace("cargo run --release --", "ringless"), comments=True)
    if words[0] == "cargo":
        # The checks run these themselves.
        checks = "".join(script.read_text() for script in (ROOT / ".ci").iterdir())
        words = words[: words.index("--")] if "--" in words else words
        assert any(set(words) <= set(line.split()) for line in checks.splitlines()), command
        return
    assert words[0] == "ringless", command
    # cmd.exe keeps single quotes, and the shells differ on these within double quotes.
    assert not set(command.split(" #")[0]) & set("'$%!`"), command
    arguments = words[1:]
    if arguments[0] == "explore":
        return serve(arguments, folder)
    if arguments[0] == "reproduce" and "--quick" not in arguments:
        arguments.append("--quick")
    done = subprocess.run([RINGLESS, *arguments], cwd=folder, capture_output=True, text=True)
    output = done.stdout + done.stderr
    assert done.returncode == (1 if quoted.startswith("error:") else 0), f"{command}\n{output}"
    check_quoted(quoted, output)
    return output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_run_and_print_what_is_quoted(page, tmp_path):
    for folder in ["tests", "examples"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    examples = EXAMPLE.findall(page.read_text())
    assert examples
    assert sum(bool(quoted) for _, quoted in examples) == page.read_text().count("```text")
    for commands, quoted in examples:
        for command in commands.splitlines():
            run(command, tmp_path, quoted)


@pytest.mark.parametrize("page", [ROOT / "README.md", *ROOT.glob("docs/**/*.md")], ids=str)
def test_links_and_pictures_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, f"{path}#{anchor}"
