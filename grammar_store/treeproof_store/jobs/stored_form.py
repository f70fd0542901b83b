"""How a job is written in Redis. Queued jobs outlive an upgrade, so this form must not change.

RQ stores a job as a call. Ours is `grammar_store.tasks.TASK(files, arguments)`, where TASK is the
kind's `task`, and RQ's description of the job is TASK alone. No such module exists: the worker
looks the name up in the registry of kinds.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import msgspec

from treeproof.json_objects import Json
from treeproof_store.errors import StoreError

FUNCTION_PREFIX = "grammar_store.tasks."
# The first release sharded its builds, and may have left such a helper in the queue.
RETIRED_TASKS = ("help_count",)
# A build alone is stored by position: `build_grammar(name, files, settings, longest[, gate])`.
_BUILD = "build_grammar"
_LATER_SETTINGS = {"encoder", "columns", "threshold", "mute", "estimate", "label_depth"}

Arguments = TypeVar("Arguments", bound=msgspec.Struct)


class SpooledFile(NamedTuple):
    """What a job records about one of its uploaded files."""

    name: str | None
    encoding: str | None
    chunks: int
    # The file's field in a multipart form.
    field: str | None = None


def function_name(task: str) -> str:
    return FUNCTION_PREFIX + task


def task_of(function_name: str) -> str | None:
    """Return None for a function that is not named as our tasks are."""
    is_ours = function_name.startswith(FUNCTION_PREFIX)
    return function_name.removeprefix(FUNCTION_PREFIX) if is_ours else None


def encode(task: str, files: Sequence[SpooledFile], arguments: msgspec.Struct) -> list[Any]:
    """Return the positional arguments of the call that RQ stores."""
    fields: Json = msgspec.to_builtins(arguments)
    # A job that uses no later setting keeps the form that the first release's workers read.
    for group in "settings", "options":
        for name in _LATER_SETTINGS & fields.get(group, {}).keys():
            if fields[group][name] in (("auto",) if name == "label_depth" else (None, [], ())):
                del fields[group][name]
    if task == _BUILD:
        name, *others = fields.values()
        return [name, files, *(others[:-1] if others[-1] is None else others)]
    return [files, fields]


def decode(
    task: str, call: Sequence[Any], arguments_type: type[Arguments]
) -> tuple[list[SpooledFile], Arguments]:
    """Undo `encode`, and check the type of every argument."""
    try:
        if task == _BUILD:
            name, files, *others = call
            if len(others) >= len(names := arguments_type.__struct_fields__):
                raise ValueError("it has more arguments than a build takes")
            fields = dict(zip(names, [name, *others], strict=False))
        else:
            files, fields = call
        arguments = msgspec.convert(fields, arguments_type)
        _check_all_were_read(fields, msgspec.to_builtins(arguments))
        return msgspec.convert(files, list[SpooledFile]), arguments
    except ValueError as error:
        raise StoreError(
            f"This worker cannot read the job's arguments ({error}). If a later release submitted "
            "the job, upgrade the workers, and submit it again."
        ) from None


def encode_helper(shared_data_id: str) -> list[str]:
    """Workers of the first release expect a second argument, which later ones ignore."""
    return [shared_data_id, "stream"]


def decode_helper(call: Sequence[Any]) -> str:
    """Return the id of the shared data of the job that asked for help."""
    return msgspec.convert(call[0], str)


def _check_all_were_read(stored: Json, read: Json) -> None:
    """msgspec skips unknown fields, so a job would silently run without a setting that it names."""
    for name, value in stored.items():
        if name not in read:
            raise ValueError(f"`{name}` is unknown")
        if isinstance(value, dict):
            _check_all_were_read(value, read[name])
