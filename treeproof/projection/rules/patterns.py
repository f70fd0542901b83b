"""Patterns: what a rule asks of a word and of the words around it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from treeproof.errors import quote
from treeproof.projection.pairs import folded
from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.trees.scheme import UPOS

# A test is called with a word and its anchor. The anchor is the word whose pattern led to this one,
# such as the dependent when its head is tested.
Test = Callable[[MutableTree, int, int], bool]
Keys = tuple[str | int, ...]

TAGS = (*sorted(UPOS), "_")
_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?").fullmatch
_COLUMNS = ("form", "lemma", "upos", "xpos", "label", "projected")
_RELATIVES: Mapping[str, Callable[[MutableTree, int], Iterable[int]]] = {
    "head": lambda tree, word: (tree.heads[word],),
    "grandparent": lambda tree, word: (tree.heads[tree.heads[word]],),
    "child": lambda tree, word: tree.children[word],
    "sibling": MutableTree.siblings,
    "previous": lambda tree, word: (word - 1,),
    "next": lambda tree, word: ((word + 1) % len(tree.heads),),
}
_BY_ANCHOR = ("side", "within", "agrees", "between", "is")
_KEYS = (*_COLUMNS, *_RELATIVES, *_BY_ANCHOR, "any", "all", "not")
# Nesting is limited, since each level may visit every word of the sentence.
_DEEPEST = 6


class RuleError(Exception):
    """A mistake in a pack, with the path of keys that leads to it."""

    def __init__(self, keys: Keys, message: str) -> None:
        super().__init__(message)
        self.keys, self.message = keys, message


def compile_pattern(pattern: Any, keys: Keys, has_anchor: bool = False, depth: int = 0) -> Test:
    """Return a test that passes if every entry of the pattern's table holds."""
    if not isinstance(pattern, dict):
        raise RuleError(keys, 'Expected a pattern, such as { upos = "NOUN" }.')
    if depth > _DEEPEST:
        raise RuleError(keys, f"Patterns may nest {_DEEPEST} deep. Split the rule.")
    tests = [_entry(key, value, (*keys, key), has_anchor, depth) for key, value in pattern.items()]
    return tests[0] if len(tests) == 1 else _all(tests)


def compile_patterns(value: Any, keys: Keys, has_anchor: bool, depth: int = 0) -> list[Test]:
    """Compile one pattern, or each of a list of patterns."""
    patterns = value if isinstance(value, list) and value else [value]
    return [compile_pattern(pattern, keys, has_anchor, depth) for pattern in patterns]


def choices(value: Any, keys: Keys, known: Sequence[str] = ()) -> list[str]:
    """Read a list of values, or a string of values with spaces between them."""
    values = value.split() if isinstance(value, str) else value
    if not (isinstance(values, list) and values and all(isinstance(v, str) for v in values)):
        raise RuleError(keys, 'Expected one or more values in quotes, such as "NOUN PROPN".')
    for each in values:
        if known and each not in known:
            raise RuleError(keys, f"Unknown value {quote(each)}. Choose from {', '.join(known)}.")
        if len(each) > 2 and "|" in each[1:-1] and keys[-1] != "xpos":
            raise RuleError(keys, f"Put spaces between the values of {quote(each)}.")
    return values


def _entry(key: str, value: Any, keys: Keys, has_anchor: bool, depth: int) -> Test:
    if key in _COLUMNS:
        return _column(key, choices(value, keys, TAGS if key == "upos" else ()))
    if _FEATURE(key):
        return _feature(key, frozenset(choices(value, keys)))
    if key in _RELATIVES:
        return _relative(_RELATIVES[key], compile_pattern(value, keys, True, depth + 1))
    if key in ("any", "all", "not"):
        tests = compile_patterns(value, keys, has_anchor, depth + 1)
        return _all(tests) if key == "all" else _any(tests, wanted=key == "any")
    if key not in _BY_ANCHOR:
        raise RuleError(
            keys, f"Unknown key {quote(key)}. Use a feature such as Case, or {', '.join(_KEYS)}."
        )
    if not has_anchor:
        raise RuleError(
            keys, f"{key} compares two words. Put it inside head, child, sibling or attach."
        )
    return _by_anchor(key, value, keys, depth)


def _by_anchor(key: str, value: Any, keys: Keys, depth: int) -> Test:
    if key == "side":
        sides = choices(value, keys, ("left", "right"))
        return lambda tree, word, anchor: ("left" if word < anchor else "right") in sides
    if key == "within":
        if type(value) is not int or value < 1:
            raise RuleError(keys, "Expected a number of words, 1 or more.")
        return lambda tree, word, anchor: abs(word - anchor) <= value
    if key == "agrees":
        if odd := [name for name in choices(value, keys) if not _FEATURE(name)]:
            raise RuleError(keys, f'{quote(odd[0])} is not a feature. Write "Case Number".')
        return _agrees(choices(value, keys))
    if key == "is":
        kin = [_RELATIVES[name] for name in choices(value, keys, [*_RELATIVES])]
        return lambda tree, word, anchor: any(word in find(tree, anchor) for find in kin)
    test = compile_pattern(value, keys, True, depth + 1)
    return lambda tree, word, anchor: all(
        test(tree, other, anchor) for other in range(min(word, anchor) + 1, max(word, anchor))
    )


def _column(column: str, values: list[str]) -> Test:
    if column in ("form", "lemma"):
        values = [*map(folded, values)]
    exact = frozenset(values)
    ends = [value.partition("*")[::2] for value in values if "*" in value and value != "*"]
    has_subtypes = column in ("label", "projected")
    if not (ends or has_subtypes):
        return lambda tree, word, anchor: getattr(tree, column)[word] in exact

    @lru_cache(1 << 10)
    def fits(text: str) -> bool:
        if text in exact or (has_subtypes and text.partition(":")[0] in exact):
            return True
        return any(
            text.startswith(start) and text[len(start) :].endswith(end) for start, end in ends
        )

    return lambda tree, word, anchor: fits(getattr(tree, column)[word])


def _feature(name: str, values: frozenset[str]) -> Test:
    if "*" in values:
        return lambda tree, word, anchor: name in tree.features[word]
    return lambda tree, word, anchor: not values.isdisjoint(tree.features[word].get(name, ()))


def _agrees(names: list[str]) -> Test:
    """A feature that one of the two words lacks does not count against them."""

    def test(tree: MutableTree, word: int, anchor: int) -> bool:
        ours, theirs = tree.features[word], tree.features[anchor]
        return all(ours[n] & theirs[n] for n in names if n in ours and n in theirs)

    return test


def _relative(find: Callable[[MutableTree, int], Iterable[int]], inner: Test) -> Test:
    def test(tree: MutableTree, word: int, anchor: int) -> bool:
        return any(other and inner(tree, other, word) for other in find(tree, word))

    return test


def _all(tests: list[Test]) -> Test:
    def test(tree: MutableTree, word: int, anchor: int) -> bool:
        for each in tests:  # noqa: SIM110 (a generator would double the cost of a pack)
            if not each(tree, word, anchor):
                return False
        return True

    return test


def _any(tests: list[Test], wanted: bool) -> Test:
    def test(tree: MutableTree, word: int, anchor: int) -> bool:
        for each in tests:
            if each(tree, word, anchor):
                return wanted
        return not wanted

    return test
