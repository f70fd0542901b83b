"""Reading a pack from TOML. An error names the line and the key of the first mistake."""

import re
from collections.abc import Mapping
from functools import lru_cache
from importlib import resources
from typing import Any

from treeproof.errors import InputError, LaterFormatError, quote
from treeproof.formats.toml import TomlError, read_toml
from treeproof.projection.rules.examples import read_example
from treeproof.projection.rules.pack import KINDS, Pack, Rule
from treeproof.projection.rules.patterns import (
    Keys,
    RuleError,
    choices,
    compile_pattern,
    compile_patterns,
)
from treeproof.projection.settings import PACKS

FORMAT = 1
ACTIONS = ("attach", "head-first", "punctuation")

LABEL = re.compile(r"[^\s|]+").fullmatch
_OF_PACK = ("format", "extends", "without", *KINDS)
_OF_EVERY_RULE = ("name", "word", "example")
_OF_KIND = {
    "argument": ("label", "projected", "unique"),
    "label": ("label",),
    "leaf": (),
    "correct": ("action", "attach", "label", "hand_over"),
}


def shipped_text(name: str) -> str:
    return (resources.files(__package__) / "packs" / f"{name}.toml").read_text(encoding="utf-8")


@lru_cache
def shipped(name: str) -> Pack:
    return load(shipped_text(name), name)


def load(text: str, name: str) -> Pack:
    try:
        document = read_toml(text)
    except TomlError as error:
        raise InputError(f"The pack is not valid TOML: {error.cause}.", error.line, name) from None
    lines = _Lines(text)
    try:
        _check_format(document.get("format"), name)
        _check_keys(document, _OF_PACK, ())
        own = _rules(document, lines)
        return Pack(name, own, _inherited(own, document))
    except RuleError as error:
        path = ".".join(key for key in error.keys[2:] or error.keys if isinstance(key, str))
        message = f"{_title(document, error.keys)}{path}: {error.message}"
        raise InputError(message, lines.of(error.keys), name) from None


def _check_format(version: Any, name: str) -> None:
    if type(version) is not int or version < 1:
        raise RuleError(("format",), f"A pack must begin with the line: format = {FORMAT}")
    if version > FORMAT:
        raise LaterFormatError(
            f"The pack has format {version}, and this release reads up to {FORMAT}. "
            "Upgrade treeproof.",
            file=name,
        )


def _check_keys(table: Mapping[str, Any], known: tuple[str, ...], keys: Keys) -> None:
    for key in table:
        if key not in known:
            raise RuleError((*keys, key), f"Unknown key. Choose from {', '.join(known)}.")


def _rules(document: Mapping[str, Any], lines: "_Lines") -> list[Rule]:
    rules: dict[str, Rule] = {}
    for kind in KINDS:
        tables = document.get(kind, [])
        if not (isinstance(tables, list) and all(isinstance(each, dict) for each in tables)):
            raise RuleError((kind,), f"Begin each such rule with the line [[{kind}]].")
        for index, table in enumerate(tables):
            rule = _rule(kind, table, (kind, index), lines.of((kind, index)))
            if rules.setdefault(rule.name, rule) is not rule:
                raise RuleError((kind, index, "name"), "Another rule has this name. Rename one.")
    return [*rules.values()]


def _inherited(own: list[Rule], document: Mapping[str, Any]) -> list[Rule]:
    """Return the base pack's rules, except those that this pack leaves out or replaces.

    A rule replaces the inherited one that has the same kind and name.
    """
    bases = choices(document["extends"], ("extends",), PACKS) if "extends" in document else []
    if len(bases) > 1:
        raise RuleError(("extends",), "A pack extends one other at most.")
    rules = [rule for base in bases for rule in shipped(base).rules]
    without = document.get("without", [])
    without = without if isinstance(without, list) else [without]
    for name in without:
        if all(rule.name != name for rule in rules):
            raise RuleError(("without",), f"No inherited rule is named {quote(str(name))}.")
    replaced = {(rule.kind, rule.name) for rule in own}
    return [r for r in rules if r.name not in without and (r.kind, r.name) not in replaced]


def _rule(kind: str, table: dict[str, Any], keys: Keys, line: int | None) -> Rule:
    _check_keys(table, (*_OF_EVERY_RULE, *_OF_KIND[kind]), keys)
    for key in (*_OF_EVERY_RULE, *(["label"] if kind == "argument" else [])):
        if key not in table:
            raise RuleError((*keys, key), "This key is missing, and the rule needs it.")

    def value(key: str, of_type: type, default: Any = None) -> Any:
        if key in table and type(table[key]) is not of_type:
            expected = "true or false" if of_type is bool else "text in quotes"
            raise RuleError((*keys, key), f"Expected {expected}.")
        return table.get(key, default)

    label = value("label", str)
    if label is not None and (not LABEL(label) or label in ("root", "_")):
        raise RuleError((*keys, "label"), 'Expected one label other than root, such as "obj".')
    [action] = choices([value("action", str, "attach")], (*keys, "action"), ACTIONS)
    if action != "attach" and (unused := table.keys() & {"attach", "label", "hand_over"}):
        raise RuleError((*keys, min(unused)), f'The action "{action}" has no use for it.')
    if kind == "correct" and action == "attach" and not table.keys() & {"attach", "label"}:
        raise RuleError((*keys, "attach"), "A correction needs attach, label or action.")
    word = compile_pattern(table["word"], (*keys, "word"))
    return Rule(
        kind,
        value("name", str),
        line,
        word,
        frozenset(choices(table["word"]["upos"], keys) if "upos" in table["word"] else ()),
        read_example(value("example", str), (*keys, "example")),
        label=label,
        projected=choices(table.get("projected", [label or ""]), (*keys, "projected")),
        unique=value("unique", bool, False),
        action=action,
        attach=compile_patterns(table["attach"], (*keys, "attach"), True)
        if "attach" in table
        else (),
        hand_over=value("hand_over", bool, False),
    )


def _title(document: Mapping[str, Any], keys: Keys) -> str:
    if len(keys) < 2:
        return ""
    name = document[str(keys[0])][keys[1]].get("name")
    return f"Rule {quote(name, 80)}, " if isinstance(name, str) else f"[[{keys[0]}]], "


class _Lines:
    """Finds the line of a key, which the TOML parser does not report."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._headers: dict[str, list[int]] = {}
        for index, line in enumerate(self._lines):
            if header := re.match(r"\s*\[\[\s*(\w+)\s*\]\]", line):
                self._headers.setdefault(header[1], []).append(index)

    def of(self, keys: Keys) -> int | None:
        """Follow this path of keys as far as the text has it, and return the line reached."""
        start, found, header = 0, None, None
        if len(keys) > 1 and isinstance(keys[1], int):
            headers = self._headers.get(str(keys[0]), [])
            if keys[1] >= len(headers):
                return None
            start = found = header = headers[keys[1]]
            keys = keys[2:]
        for key in keys:
            mention = re.compile(rf"^[^#]*(?<!\w){re.escape(str(key))}\"?\s*[=.\]]").match
            for index in range(start, len(self._lines)):
                if found is not None and index > start and self._lines[index].startswith("[["):
                    break
                # In a rule that begins [[label]], the key label is on another line.
                if index != header and mention(self._lines[index]):
                    start = found = index
                    break
        return None if found is None else found + 1
