"""What we tell users about their input."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class Remark:
    """A problem (a sentence that was skipped) or a warning (about input that was read)."""

    message: str
    line: int | None = None
    file: str | None = None
    # Which kind it is. Unlike a message, a code never changes. docs/pipelines.md lists them.
    code: str = field(default="", kw_only=True, compare=False)
    # If it is about one sentence: its position in the file, from 0, and its id.
    index: int | None = field(default=None, kw_only=True, compare=False)
    sent_id: str | None = field(default=None, kw_only=True, compare=False)

    def __str__(self) -> str:
        if not self.line and self.index is not None:
            return str(Remark(f"sentences[{self.index}]: {self.message}", file=self.file))
        if self.file is None:
            return f"line {self.line}: {self.message}" if self.line else self.message
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.message}"

    def to_json(self, with_file: bool = False) -> dict[str, Any]:
        place = {"file": self.file} if with_file and self.file else {}
        code = {"code": self.code} if self.code else {}
        sentence = {} if self.index is None else {"index": self.index, "sent_id": self.sent_id}
        return {**place, "line": self.line, "message": self.message, **code, **sentence}

    @classmethod
    def from_json(cls, json: Mapping[str, Any]) -> "Remark":
        """Pass over any field that a later release has added."""
        return cls(**{each.name: json[each.name] for each in fields(cls) if each.name in json})


class InputError(ValueError):
    """Input or options that are refused. The message names the cause and the remedy."""

    def __init__(self, message: str, line: int | None = None, file: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.line = line
        self.file = file

    def __str__(self) -> str:
        return str(Remark(self.message, self.line, self.file))


class LimitError(InputError):
    """Input past one of the stated limits."""


class EmptyError(InputError):
    """A file with no sentences, not even broken ones."""

    def __init__(self) -> None:
        super().__init__("No sentences: the input is empty, or holds only comments.")


class LaterFormatError(InputError):
    """Something stored by a later release than this one."""


class MissingExtraError(InputError):
    """Work that needs an optional package, which this installation lacks."""


def printable(text: str) -> str:
    """Spell out the characters that could steer a terminal or reorder a line."""
    return _STEERING.sub(lambda found: ascii(found[0])[1:-1], text)


def quote(text: str, longest: int = 40) -> str:
    """Users' text as it stands in a message: short, and with invisible characters spelled out."""
    shown = text if len(text) <= longest else text[:longest] + "…"
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + '"'


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def check_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"Unknown {what} {quote(str(value))}. Choose from {', '.join(choices)}.")
