"""Reading back the JSON that users keep: baselines and decisions."""

from typing import Any, TypeVar

import msgspec

from treeproof.audit.findings import FORMAT
from treeproof.errors import InputError, LaterFormatError

Stored = TypeVar("Stored")


def load(text: str, shape: type[Stored], file: str, what: str) -> Stored:
    """Read a JSON document, a bare list of findings, or one finding on each line.

    `what` names the expected file in an error message, after the words "This is not".
    """
    try:
        content = _document(text.lstrip("\ufeff"))
        version = content.get("format", FORMAT)
        if not isinstance(version, int) or version <= FORMAT:
            return msgspec.convert(content, shape)
    except (RecursionError, ValueError) as error:
        raise InputError(f"This is not {what}. ({error}.)", file=file) from error
    raise LaterFormatError(
        f"It has format {version}, and this treeproof reads up to format {FORMAT}. "
        "Upgrade treeproof.",
        file=file,
    )


def _document(text: str) -> dict[str, Any]:
    try:
        content = msgspec.json.decode(text)
    except msgspec.DecodeError:
        if not text.strip():
            raise ValueError("The file is empty") from None
        content = msgspec.json.Decoder().decode_lines(text)
    if isinstance(content, dict):
        return {"findings": [content]} if "word" in content else content
    return {"findings": content}
