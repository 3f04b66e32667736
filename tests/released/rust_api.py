"""Writes a Rust program that uses every public item of every release.

    python tests/released/rust_api.py > tests/cli/released/api.rs

Each release is taken from git, and rustdoc describes it as JSON. The program names each path, calls
each function with its released types, matches each field and variant, asks for each trait of a
type, and implements each trait. So the compiler judges what a user's program would notice, wherever
an item has moved since. The feature `mpi` needs MPI's headers.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

#: Each release, with its optional features.
RELEASES = {"5532c57": [], "31cf294": ["mpi"]}
ROOT = Path(__file__).resolve().parents[2]
#: Traits that no stable program can ask for.
UNNAMEABLE = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "Drop"}
#: Types of pinned crates that a release mentioned by accident, in a conversion of errors.
PINNED = "rust_hdf5::"


def described(commit, features):
    """The JSON of each crate of a release, by name."""
    # Apart from today's build, or cargo would take a release's crates for today's.
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "released"
    flags = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Z unstable-options --output-format json"}
    for old in target.glob("doc/ringless*.json"):
        old.unlink()
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-xm"], input=archive, cwd=folder, check=True)
        command = "cargo doc --quiet --locked --workspace --lib --no-deps".split()
        command += ["--target-dir", target, "--features", ",".join(features)]
        subprocess.run(command, cwd=folder, env=os.environ | flags, check=True)
    files = [file for file in target.glob("doc/ringless*.json") if file.stem != "ringless_python"]
    return {file.stem: json.loads(file.read_text()) for file in sorted(files)}


def kind_of(tagged):
    """The name and the content of a serialised enum."""
    return (tagged, None) if isinstance(tagged, str) else next(iter(tagged.items()))


def enclosed(items, brackets="<>"):
    return brackets[0] + ", ".join(items) + brackets[1] if items else ""


class Crate:
    """Spells the items of one crate. `public` maps where any item is defined to a public path."""

    def __init__(self, name, description, public):
        self.index, self.paths, self.public = description["index"], description["paths"], public
        self.modules, self.own = defaultdict(list), {}
        # What `Self` and an elided lifetime stand for.
        self.self_type, self.elided = "Self", None
        self.walk(self.item(description["root"]), name.removeprefix("ringless_"))

    def item(self, number):
        return self.index.get(str(number))

    def walk(self, module, path):
        for item in map(self.item, module["inner"]["module"]["items"]):
            name = item["name"]
            if use := item["inner"].get("use"):
                assert not use["is_glob"], f"{path}: re-export each item by name"
                name, item = use["name"], self.item(use["id"])
            self.modules[path].append(name)
            if not item or item["crate_id"]:
                continue
            if "module" in item["inner"]:
                self.walk(item, f"{path}::{name}")
            elif item["id"] not in self.own:
                self.own[item["id"]] = f"{path}::{name}"
                self.public[tuple(self.paths[str(item["id"])]["path"])] = f"{path}::{name}"

    def path(self, path, constraints=()):
        crate, *modules, name = defined = self.paths[str(path["id"])]["path"]
        if crate.startswith("ringless"):
            spelled = self.public[tuple(defined)]
        elif crate in ["core", "alloc", "std"]:
            spelled = "::".join(["std", *modules[: 1 + ("atomic" in modules)], name])
        else:
            spelled = f"{crate.removesuffix('_core')}::{name}"
        kind, arguments = kind_of(path["args"] or {"angle_bracketed": {}})
        if kind == "parenthesized":
            inputs = self.without_elision(lambda: ", ".join(map(self.type, arguments["inputs"])))
            return f"{spelled}({inputs}){self.without_elision(lambda: self.output(arguments))}"
        items = [self.argument(*kind_of(argument)) for argument in arguments.get("args", [])]
        items += [
            f"{each['name']} = {self.type(each['binding']['equality']['type'])}"
            for each in arguments.get("constraints", [])
        ]
        return spelled + enclosed([*items, *constraints])

    def without_elision(self, spell):
        return self.with_elision(None, spell)

    def with_elision(self, lifetime, spell):
        before, self.elided = self.elided, lifetime
        spelled, self.elided = spell(), before
        return spelled

    def argument(self, kind, content):
        if kind == "lifetime":
            return self.elided if content == "'_" and self.elided else content
        return content["expr"] if kind == "const" else self.type(content)

    def bounds(self, bounds):
        def bound(kind, content):
            if kind == "trait_bound":
                return "?" * (content["modifier"] == "maybe") + self.path(content["trait"])
            return self.argument("lifetime", content)

        return " + ".join(bound(*kind_of(each)) for each in bounds if "use" not in each)

    def type(self, tagged):
        match kind_of(tagged):
            case "resolved_path", path:
                return self.path(path)
            case (("primitive" | "generic"), name):
                return {"Self": self.self_type, "never": "!"}.get(name, name)
            case "borrowed_ref", to:
                lifetime = self.argument("lifetime", to["lifetime"] or "'_") + " "
                inner = self.type(to["type"])
                inner = f"({inner})" if inner.startswith(("dyn", "impl")) else inner
                return "&" + lifetime.removeprefix("'_ ") + "mut " * to["is_mutable"] + inner
            case "slice", item:
                return f"[{self.type(item)}]"
            case "array", array:
                return f"[{self.type(array['type'])}; {array['len']}]"
            case "tuple", items:
                return "(" + "".join(f"{self.type(item)}, " for item in items).rstrip() + ")"
            case "impl_trait", bounds:
                return "impl " + self.bounds(bounds)
            case "dyn_trait", traits:
                names = [self.path(each["trait"]) for each in traits["traits"]]
                return "dyn " + " + ".join(names + [traits["lifetime"]] * bool(traits["lifetime"]))
            case "function_pointer", pointer:
                inputs = ", ".join(self.type(each) for _, each in pointer["sig"]["inputs"])
                return f"fn({inputs}){self.output(pointer['sig'])}"
            case "qualified_path", path:
                return f"{self.type(path['self_type'])}::{path['name']}"
        raise NotImplementedError(tagged)

    def output(self, signature):
        return f" -> {self.type(signature['output'])}" if signature["output"] else ""

    def generics(self, *all_generics, lifetimes=(), more=()):
        """The parameters as they are declared, and the `where` clause."""
        first, rest, clauses = list(lifetimes), list(more), []
        for generics in all_generics:
            for parameter in generics["params"]:
                name, (kind, content) = parameter["name"], kind_of(parameter["kind"])
                if kind == "lifetime":
                    first.append(name)
                elif kind == "const":
                    rest.append(f"const {name}: {self.type(content['type'])}")
                elif not content["is_synthetic"]:
                    rest.append(f"{name}: {self.bounds(content['bounds'])}".removesuffix(": "))
            for predicate in generics["where_predicates"]:
                on = predicate["bound_predicate"]
                clauses.append(f"{self.type(on['type'])}: {self.bounds(on['bounds'])}")
        return enclosed(first + rest), " where " * bool(clauses) + ", ".join(clauses)

    def names(self, generics, kinds=("lifetime", "type", "const")):
        named = [(each["name"], *kind_of(each["kind"])) for each in generics["params"]]
        return [name for name, kind, it in named if kind in kinds and not it.get("is_synthetic")]

    def call(self, callee, function, outer=(), lifetimes=(), more=()):
        """A function with the released signature that calls today's."""
        signature, inputs = function["sig"], []
        borrows = any(name == "self" and "borrowed_ref" in it for name, it in signature["inputs"])
        for number, (name, each) in enumerate(signature["inputs"]):
            lifetime = "'s" if name == "self" and borrows else None
            inputs.append(f"a{number}: " + self.with_elision(lifetime, lambda e=each: self.type(e)))
        output = self.with_elision("'s" if borrows else None, lambda: self.output(signature))
        parameters, clause = self.generics(
            *outer, function["generics"], lifetimes=[*lifetimes, *["'s"] * borrows], more=more
        )
        given = enclosed(self.names(function["generics"], ["type", "const"]))
        values = ", ".join(f"a{number}" for number in range(len(inputs)))
        return (
            f"{'const ' * function['header']['is_const']}fn f{parameters}({', '.join(inputs)})"
            f"{output}{clause} {{ {callee}{'::' * bool(given)}{given}({values}) }}"
        )

    def arm(self, path, item, kind):
        """Matches a struct or a variant, and checks the type of each field."""
        shape, content = kind_of(kind)
        numbers = content["fields"] if isinstance(content, dict) else content or []
        fields = [self.item(number) for number in numbers if number is not None]
        is_open = "non_exhaustive" in item["attrs"] or len(fields) < len(numbers)
        is_open |= isinstance(content, dict) and content["has_stripped_fields"]
        if is_open or isinstance(content, dict):
            parts = [f"{field['name']}: a{j}" for j, field in enumerate(fields)]
            pattern = " { " + ", ".join(parts + [".."] * is_open) + " }"
        else:
            pattern = enclosed([f"a{j}" for j in range(len(fields))], "()")
        types = [self.type(field["inner"]["struct_field"]) for field in fields]
        checks = "".join(f"let _: *const ({each}) = a{j}; " for j, each in enumerate(types))
        return f"{path}{pattern} => {{ {checks}}}"

    def data(self, path, item, content):
        self.self_type = path + enclosed(self.names(content["generics"]))
        if "variants" not in content:
            arms = [self.arm(path, item, content["kind"])]
        else:
            variants = list(map(self.item, content["variants"]))
            kinds = [variant["inner"]["variant"]["kind"] for variant in variants]
            paths = [f"{path}::{variant['name']}" for variant in variants]
            arms = list(map(self.arm, paths, variants, kinds))
            arms += ["_ => {}"] * ("non_exhaustive" in item["attrs"])
            if all(kind == "plain" for kind in kinds):
                yield " ".join(f"assert!({it} as usize == {j});" for j, it in enumerate(paths))
        parameters, clause = self.generics(content["generics"])
        yield f"fn f{parameters}(a: &{self.self_type}){clause} {{ match a {{ {' '.join(arms)} }} }}"

    def stub(self, member):
        """An item of a trait, as a user's type would define it."""
        if constant := member["inner"].get("assoc_const"):
            return f"const {member['name']}: {self.type(constant['type'])} = todo!();"
        function = member["inner"]["function"]
        inputs = [f"{name}: {self.type(each)}" for name, each in function["sig"]["inputs"]]
        parameters, clause = self.generics(function["generics"])
        head = f"fn {member['name']}{parameters}({', '.join(inputs)})"
        return f"{head}{self.output(function['sig'])}{clause} {{ todo!() }}"

    def trait(self, path, trait):
        generics, members = trait["generics"], list(map(self.item, trait["items"]))
        path += enclosed(self.names(generics))
        (parameters, _), self.self_type = self.generics(generics), "Self"
        contents = [kind_of(member["inner"])[1] for member in members]
        has_default = [it.get("has_body") or it.get("value") for it in contents]
        required = [it for it, has in zip(members, has_default, strict=True) if not has]
        for chosen in [required, members]:
            items = " ".join(map(self.stub, chosen))
            yield f"struct S; impl{parameters} {path} for S {{ {items} }}"
        if trait["is_dyn_compatible"]:
            yield f"fn f{parameters}(a: &dyn {path}) {{}}"
        self.self_type, any_type = "T", [f"T: {path}"]
        if bounds := self.bounds(trait["bounds"]):
            yield f"fn f{self.generics(generics, more=any_type)[0]}(a: T) -> impl {bounds} {{ a }}"
        for member in members:
            if function := member["inner"].get("function"):
                callee = f"<T as {path}>::{member['name']}"
                yield self.call(callee, function, [generics], more=any_type)

    def implementations(self):
        traits = defaultdict(list)
        for item in self.index.values():
            block = item["inner"].get("impl")
            if not block or item["crate_id"] or block["blanket_impl"] or block["is_negative"]:
                continue
            owner = self.item(block["for"].get("resolved_path", {}).get("id"))
            if owner and not owner["crate_id"] and owner["id"] not in self.own:
                continue  # Only hidden items lead to it.
            self.self_type = self.with_elision("'i", lambda b=block: self.type(b["for"]))
            lifetimes, members = ["'i"] * ("'i" in self.self_type), map(self.item, block["items"])
            if not block["trait"]:
                for member in members:
                    name = f"<{self.self_type}>::{member['name']}"
                    if function := member["inner"].get("function"):
                        yield self.call(name, function, [block["generics"]], lifetimes)
                    else:
                        kind = self.type(member["inner"]["assoc_const"]["type"])
                        yield f"const C: {kind} = {name};"
            elif block["trait"]["path"] not in UNNAMEABLE:
                types = [(each["name"], each["inner"].get("assoc_type")) for each in members]
                types = [f"{name} = {self.type(each['type'])}" for name, each in types if each]
                head = (self.self_type, *self.generics(block["generics"], lifetimes=lifetimes))
                traits[head].append(self.path(block["trait"], types))
        for (owner, parameters, clause), names in traits.items():
            bounds = " + ".join(sorted(name for name in names if PINNED not in name))
            yield f"fn f{parameters}(a: {owner}) -> impl {bounds}{clause} {{ a }}"

    def checks(self):
        for module, names in self.modules.items():
            yield f"use {module}::{{{', '.join(sorted(names))}}};"
        for number, path in self.own.items():
            item = self.item(number)
            match kind_of(item["inner"]):
                case "function", function:
                    yield self.call(path, function)
                case (("struct" | "enum"), content):
                    yield from self.data(path, item, content)
                case "trait", trait:
                    yield from self.trait(path, trait)
                case "constant", constant:
                    yield f"const C: {self.type(constant['type'])} = {path};"
                case kind, _:
                    raise NotImplementedError(f"{path} is a {kind}")
        yield from self.implementations()


def checks(commit, features):
    public = {}
    crates = [Crate(name, each, public) for name, each in described(commit, features).items()]
    return {f"const _: () = {{ {check} }};" for crate in crates for check in crate.checks()}


def main():
    lines = set()
    for commit, features in RELEASES.items():
        usual = checks(commit, [])
        lines |= usual
        for feature in features:
            further = checks(commit, [feature]) - usual
            lines |= {f'#[cfg(feature = "{feature}")] {line}' for line in further}
    print(f"// Written by tests/released/rust_api.py from the releases {', '.join(RELEASES)}.")
    print("// Never edit it: if a line fails to compile, so does a user's program.")
    sys.stdout.writelines(f"{line}\n" for line in sorted(lines))


if __name__ == "__main__":
    main()
