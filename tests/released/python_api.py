"""The public names of the installed Python package, and how each can be called."""

import dataclasses
import inspect
import sys

import ringless


def parameters(function):
    """Each with its kind and its default. A `**keywords` is spelled out from its TypedDict."""
    found = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.VAR_KEYWORD and str(each.annotation).startswith("Unpack["):
            keywords = getattr(sys.modules[function.__module__], each.annotation[7:-1])
            found += [f"KEYWORD_ONLY {name}=None" for name in keywords.__annotations__]
        else:
            default = "" if each.default is each.empty else f"={each.default!r}"
            found.append(f"{each.kind.name} {each.name}{default}")
    return found


def described():
    """By dotted name: the parameters of a function, or none for anything else."""
    found = {}
    for name in [*ringless.__all__, "open", "__version__"]:
        item = getattr(ringless, name)
        # Users get a Fit from `reconstruct`, and call the other classes.
        is_called = inspect.isfunction(item) or dataclasses.is_dataclass(item) or name == "Grid"
        found[name] = parameters(item) if is_called else []
        members = {**vars(item), **item.__annotations__} if inspect.isclass(item) else {}
        for member, value in members.items():
            is_special = member.startswith("__") and inspect.isfunction(value)
            if not member.startswith("_") or (is_special and member != "__init__"):
                found[f"{name}.{member}"] = parameters(value) if inspect.isfunction(value) else []
    return found
