"""Write the reference pages of the commands and of the Python API, from the code."""

import dataclasses
import inspect
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

import treeproof
from treeproof_service.cli import main
from treeproof_service.cli.help import TASKS

DOCS = Path(__file__).parents[1] / "docs"
_GENERATED = "This page is generated from the code by `make reference`."
_WIDTH = 100


def commands() -> dict[str, click.Command]:
    found, context = {}, click.Context(main.treeproof)
    for name in (name for names in TASKS.values() for name in names):
        command = main.treeproof.get_command(context, name)
        assert command
        subcommands = sorted(getattr(command, "commands", {}).items())
        found |= {name: command} | {f"{name} {own}": each for own, each in subcommands}
    return found


def _command_page() -> Iterator[str]:
    yield f"# Reference of the commands\n\nThis is what `--help` prints. {_GENERATED}"
    settings = main.treeproof.context_settings | {"terminal_width": _WIDTH}
    for name, command in commands().items():
        context = click.Context(command, info_name=f"treeproof {name}", **settings)
        yield f"{'###' if ' ' in name else '##'} {name}"
        yield f"```text\n{command.get_help(context)}\n```"


def parameters_in(function: Callable[..., Any]) -> dict[str, str]:
    """Return what the docstring says of each parameter."""
    listed = (inspect.getdoc(function) or "").partition("Args:\n")[2]
    entries = re.findall(r"(?m)^    (\w+): (.*(?:\n        .*)*)", listed)
    return {name: " ".join(text.split()) for name, text in entries}


def members(kind: type) -> dict[str, Any]:
    """Return the public methods and properties that treeproof defines."""
    own = (base for base in kind.__mro__[::-1] if base.__module__.startswith("treeproof.api"))
    return {
        name: member
        for base in own
        for name, member in vars(base).items()
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
    }


def _type(annotation: object) -> str:
    return re.sub(r"\b(\w+\.)+(?=\w)|'", "", inspect.formatannotation(annotation))


def _function(name: str, function: Callable[..., Any]) -> Iterator[str]:
    signature = inspect.signature(function)
    given = [each for each in signature.parameters.values() if each.name != "self"]
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in given])
    yield f"`{name}{bare} -> {_type(signature.return_annotation)}`"
    yield (inspect.getdoc(function) or "").partition("Args:\n")[0].strip()
    if described := parameters_in(function):
        rows = (f"| `{name}` | {text} |" for name, text in described.items())
        yield "\n".join(["| Parameter | Meaning |", "|---|---|", *rows])


def _class(kind: type) -> Iterator[str]:
    yield inspect.getdoc(kind) or ""
    if dataclasses.is_dataclass(kind):
        public = (each for each in dataclasses.fields(kind) if not each.name.startswith("_"))
        yield "\n".join(f"- `{each.name}: {_type(each.type)}`" for each in public)
    for name, member in members(kind).items():
        yield f"### {kind.__name__}.{name}"
        yield from (
            [member.__doc__ or ""] if isinstance(member, property) else _function(name, member)
        )


def _python_page() -> Iterator[str]:
    yield "# Reference of the Python API"
    yield f"[The Python API](python-api.md) has examples. {_GENERATED}"
    for name in sorted(treeproof.__all__, key=lambda name: (name[0].isupper(), name != "Grammar")):
        yield f"## {name}"
        public = getattr(treeproof, name)
        yield from _class(public) if isinstance(public, type) else _function(name, public)


def pages() -> dict[Path, str]:
    parts = {"commands.md": _command_page(), "python-reference.md": _python_page()}
    return {DOCS / name: "\n\n".join(each) + "\n" for name, each in parts.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
