"""Reading the TOML files that users write: rule packs, head tables and grammars.toml."""

import re
import tomllib
from typing import Any


class TomlError(ValueError):
    """The text is not TOML. The message has the cause, and its line and column if known."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        # Before Python 3.14, tomllib gives the position only as part of its message.
        position = re.search(r" \(at line ([0-9]+).*", message)
        self.cause = message[: position.start()] if position else message
        self.line = int(position[1]) if position else None


def read_toml(text: str) -> dict[str, Any]:
    """Parse the text, ignoring a byte order mark. Any fault in it raises `TomlError`."""
    try:
        return tomllib.loads(text.lstrip("\ufeff"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise TomlError(str(error)) from None
    except ValueError:  # Python refuses to convert an integer of thousands of digits.
        raise TomlError("A number has too many digits") from None
