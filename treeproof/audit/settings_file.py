"""`treeproof.toml`, in which a treebank keeps its own settings. Nothing in it can name code."""

from typing import Any

import msgspec

from treeproof.audit.settings import AuditSettings
from treeproof.errors import InputError, LaterFormatError
from treeproof.formats.toml import TomlError, read_toml

NAME = "treeproof.toml"
FORMAT = 1


class _File(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    columns: list[str] | str | None = None
    mute: list[str] | str | None = None
    ignore: list[str] | str | None = None
    rules: str | None = None
    lang: str | None = None
    pos: str | None = None
    label_depth: str | None = None
    threshold: float | None = None


def read_settings(text: str, file: str) -> dict[str, Any]:
    """Return the file's settings, as arguments for `AuditSettings`."""
    try:
        content = read_toml(text)
        if (version := msgspec.convert(content.pop("format", FORMAT), int)) > FORMAT:
            raise LaterFormatError(f"It has format {version}. Upgrade treeproof.", file=file)
        given: dict[str, Any] = msgspec.to_builtins(msgspec.convert(content, _File))
    except TomlError as error:
        raise InputError(f"It is not TOML: {error.cause}.", error.line, file) from None
    except msgspec.ValidationError as error:
        keys = ", ".join(_File.__struct_fields__)
        raise InputError(f"{error}. The settings are {keys}.", file=file) from None
    for key in given.keys() & {"columns", "mute", "ignore"}:
        given[key] = [given[key]] if isinstance(given[key], str) else given[key]
    try:
        # The command line may bring the rules that the file's language is for.
        with_rules: dict[str, Any] = {"rules": "ud", **given}
        AuditSettings(**with_rules)
    except InputError as error:
        raise InputError(error.message, file=file) from None
    return given
