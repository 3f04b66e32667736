"""The source keeps its shape: crates in their order, no cycle of modules, and nothing hidden."""

import graphlib
import re
from pathlib import Path

import pytest
import tomllib

ROOT = Path(__file__).parent.parent
CRATES = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]["members"]


def code_of(file):
    text = file.read_text().split("#[cfg(test)]")[0]
    return re.sub(r'//.*|(?<!\')"(?:\\.|\\\n|[^"\\])*"', "", text)


def paths_in(tree, prefix=()):
    """`a::{b, c as d}` gives the name `b` for (a, b), and `d` for (a, c)."""
    depth, start = 0, 0
    for at, letter in enumerate(tree + ","):
        depth += (letter == "{") - (letter == "}")
        if letter == "," and depth == 0:
            head, brace, rest = tree[start:at].strip().partition("{")
            head, _, alias = head.partition(" as ")
            path = prefix + tuple(part for part in head.split("::") if part)
            path = path[:-1] if len(path) > 1 and path[-1] == "self" else path
            if brace:
                yield from paths_in(rest[:-1], path)
            elif head:
                yield alias or path[-1], path
            start = at + 1


def imports(source):
    """For each file, the files that define what it names. A re-export is followed to its source."""
    files = {}
    for file in source.rglob("*.rs"):
        parts = file.relative_to(source).with_suffix("").parts
        files[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = file
    names, used = {}, {}
    for module, file in files.items():
        statement = r"^\s*(pub(?:\(\w+\))? )?use ([^;]+);"
        code = code_of(file)
        found = re.findall(statement, code, re.M)
        names[module] = {name: path for _, tree in found for name, path in paths_in(tree)}
        body = re.sub(statement, "", code, flags=re.M)
        used[module] = [path for public, tree in found if not public for _, path in paths_in(tree)]
        used[module] += [tuple(path.split("::")) for path in re.findall(r"\w+(?:::\w+)+", body)]
        used[module] += [
            (name,) for name in names[module] if re.search(rf"\b{re.escape(name)}\b", body)
        ]

    def home(module, path):
        for name in path:
            if name in ("crate", "super"):
                module = () if name == "crate" else module[:-1]
            elif module + (name,) in files:
                module += (name,)
            elif name in names[module] and names[module][name][0] != name:
                target = names[module][name]
                found = home(module, target)
                if found[-1:] != target[-1:]:
                    return found
                module = found
            elif name != "self":
                break
        return module

    return {
        str(file.relative_to(ROOT)): {
            str(files[found].relative_to(ROOT))
            for path in used[module]
            if (found := home(module, path)) != module
        }
        for module, file in files.items()
    }


@pytest.mark.parametrize("crate", [*CRATES, "."])
def test_no_file_imports_itself_through_others(crate):
    graph = imports(ROOT / crate / "src")
    assert any(graph.values())
    graphlib.TopologicalSorter(graph).prepare()


def test_a_crate_uses_only_those_before_it():
    for number, crate in enumerate(CRATES):
        needs = tomllib.loads((ROOT / crate / "Cargo.toml").read_text())["dependencies"]
        ours = {name.removeprefix("ringless-") for name in needs if name.startswith("ringless-")}
        assert ours <= set(CRATES[:number]), crate


def test_no_error_of_a_library_names_a_flag():
    # `site` is a program, and no library.
    for crate in set(CRATES) - {"site"}:
        # These two print commands for the user to run.
        pattern = "error.rs" if crate in ("papers", "explorer") else "*.rs"
        for file in (ROOT / crate / "src").rglob(pattern):
            code = re.sub(r"^\s*//.*", "", file.read_text(), flags=re.M)
            assert not re.findall(r"--(?!set \{)[a-z]+", code), file


def test_no_item_is_hidden():
    files = [file for crate in [*CRATES, "."] for file in (ROOT / crate / "src").rglob("*.rs")]
    assert not [file for file in files if "doc(hidden)" in file.read_text()]
