"""Head and argument tables: which child heads a phrase, and which of the others it requires."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from importlib import resources
from typing import Literal, NamedTuple

import msgspec

from treeproof.errors import InputError, LaterFormatError, quote
from treeproof.formats.toml import read_toml

FORMAT = 1
LARGEST_TABLES = 1 << 16
_CACHED = 1 << 16

Operation = Literal["substitution", "adjunction", "sister adjunction"]


class Label(NamedTuple):
    """NP-SBJ-1 is the category NP with the function tag -SBJ. Its index is never compared."""

    category: str
    function_tags: tuple[str, ...] = ()

    def matches(self, patterns: str) -> bool:
        return any(
            pattern in self.function_tags or fnmatchcase(self.category, pattern)
            for pattern in patterns.split()
        )


@lru_cache(_CACHED)
def phrase_label(text: str) -> Label:
    category, *rest = [text] if text.startswith("-") else re.split("[-=]", text)
    return Label(category, tuple(sorted(f"-{tag}" for tag in rest if tag and not tag.isdigit())))


class Role(NamedTuple):
    """How a child that is not the head joins its phrase."""

    operation: Operation
    # The function tags that overrule its category, as -TMP does for an NP after a verb.
    decisive_tags: str


class Plan(NamedTuple):
    head: int
    # Whether the phrase is only a copy of its head, made by adjunction.
    is_copy: bool
    roles: tuple[Role, ...]


class _Arguments(msgspec.Struct, forbid_unknown_fields=True):
    always: str = ""
    never: str = ""
    before: dict[str, str] = {}
    after: dict[str, str] = {}


class _File(msgspec.Struct, forbid_unknown_fields=True):
    format: int
    heads: dict[str, list[str]]
    arguments: _Arguments = msgspec.field(default_factory=_Arguments)
    punctuation: str = ""
    possessives: str = ""
    implicit: str = ""


def english() -> str:
    return resources.files(__package__).joinpath("english.toml").read_text(encoding="utf-8")


class Tables:
    def __init__(self, text: str | None = None, file: str | None = None) -> None:
        """Read the tables from TOML. With no text, use those for English."""
        self._file = _load(english() if text is None else text, file)
        self.implicit = frozenset(self._file.implicit.split())
        self.possessives = frozenset(self._file.possessives.split())
        # Plans are cached, since a treebank has far fewer kinds of phrases than phrases.
        self.plan = lru_cache(_CACHED)(self._plan)

    def _plan(self, parent: Label, children: tuple[Label, ...], empty: tuple[int, ...]) -> Plan:
        """`empty` lists the children with no overt word. One is the head only if all are empty."""
        overt = sorted({*range(len(children))} - {*empty}) or empty
        head = self._head(parent.category, children, overt)
        kinds = [self._kind(parent.category, child, n > head) for n, child in enumerate(children)]
        has_argument = any(is_argument for n, (is_argument, _) in enumerate(kinds) if n != head)
        is_copy = children[head].category == parent.category and not has_argument
        modifier: Operation = "adjunction" if is_copy else "sister adjunction"
        roles = (Role("substitution" if is_argument else modifier, t) for is_argument, t in kinds)
        return Plan(head, is_copy, tuple(roles))

    def _head(self, parent: str, children: Sequence[Label], candidates: Sequence[int]) -> int:
        for rule in self._file.heads.get(parent, ()):
            end, patterns = rule.split(maxsplit=1)
            for index in candidates if end == "first" else reversed(candidates):
                if children[index].matches(patterns):
                    return index
        return min(
            candidates,
            key=lambda n: (children[n].category != parent, self._is_punctuation(children[n])),
        )

    def _kind(self, parent: str, child: Label, is_after: bool) -> tuple[bool, str]:
        """Return whether the child is an argument, and the tags that overrule its category."""
        arguments = self._file.arguments
        patterns = (arguments.after if is_after else arguments.before).get(parent, "")
        usually = child.matches(patterns) and not self._is_punctuation(child)
        always, never = (
            "".join(tag for tag in child.function_tags if tag in tags.split())
            for tags in (arguments.always, arguments.never)
        )
        if always:
            return True, "" if usually else always
        return usually and not never, never if usually else ""

    def _is_punctuation(self, label: Label) -> bool:
        return label.category in self._file.punctuation.split()


def _load(text: str, file: str | None) -> _File:
    try:
        if len(text) > LARGEST_TABLES:
            raise ValueError(f"They are past the limit of {LARGEST_TABLES:,} characters")
        content = read_toml(text)
        if isinstance(version := content.get("format"), int) and version > FORMAT:
            raise LaterFormatError(
                f"The tables have format {version}, and this treeproof reads up to format "
                f"{FORMAT}. Upgrade treeproof.",
                file=file,
            )
        tables = msgspec.convert(content, _File)
        for rule in (rule for rules in tables.heads.values() for rule in rules):
            if not re.fullmatch(r"(first|last)\s+\S.*", rule):
                raise ValueError(f'The rule {quote(rule)} is not "first" or "last" and patterns')
    except LaterFormatError:
        raise
    except ValueError as error:
        raise InputError(
            f"These are not head and argument tables. {error}. Start from a copy of the English "
            "ones, which `treeproof consistency --show-tables` prints.",
            file=file,
        ) from error
    return tables
