"""What the checks compare of a string in a Penn tree: its reduced fragment and its context."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from treeproof.consistency.patterns import WORD, Pattern
from treeproof.consistency.penn.derivation import NOWHERE, ElementaryTree, Projection
from treeproof.consistency.penn.tables import Tables, phrase_label
from treeproof.formats.penn.nodes import WRAPPERS

NO_BRACKET = (WORD,)
ROOT = "root"


class Occurrence(NamedTuple):
    """Occurrences of one string are compared where their check and their context are the same."""

    check: str
    context: str
    pattern: Pattern
    # This is set only for a constituent in the external check.
    head_tag: str = ""


class Fragments:
    def __init__(self, tables: Tables, *, function_tags: bool, possessives: bool) -> None:
        self._implicit = tables.implicit
        self._left_out = frozenset() if possessives else tables.possessives
        self._function_tags = function_tags

    def of(self, words: list[ElementaryTree], start: int, end: int) -> Iterator[Occurrence]:
        tops = [word for word in words[start:end] if not start <= word.parent < end]
        if len(tops) == 1:
            yield from self._internal(tops[0], start, end)
        if not any(word.anchor.label in self._left_out for word in words[end - 1 : end + 1]):
            external = self._bracketed if len(tops) == 1 else _unbracketed
            yield from external(words, tops, start, end)

    def _internal(self, top: ElementaryTree, start: int, end: int) -> Iterator[Occurrence]:
        if end - start == 1:
            # Reducing a single word leaves only its tag, and tags can be compared only within the
            # same phrase.
            if top.spine and top.spine[0].end - top.spine[0].start == 1:
                category = top.spine[0].category
                yield Occurrence(
                    "internal", category, (f"({category} ({top.anchor.label} {WORD}))",)
                )
            return
        pieces = [""] * (end - start)
        category = self._reduce(top, start, end, pieces)
        yield Occurrence("internal", category, tuple(pieces))

    def _reduce(self, tree: ElementaryTree, start: int, end: int, pieces: list[str]) -> str:
        """Write the brackets inside the nucleus into `pieces`, and return their top category.

        Trees that join from outside the nucleus are left out, along with the copies that they made.
        So are the nodes at the top that then have only one child.
        """
        first = last = tree.position - start
        pieces[first] = f"({tree.anchor.label} {WORD})"
        is_top = not start <= tree.parent < end
        labels: list[str] = []
        top = None
        for projection in tree.spine:
            parts = [
                p for p in (*projection.before, *projection.after) if start <= p.position < end
            ]
            if not parts:
                if not projection.is_copy and (top or projection.category not in self._implicit):
                    labels.append(projection.category)
                continue
            _bracket(pieces, first, last, labels)
            for part in parts:
                self._reduce(part, start, end, pieces)
            first, last = max(projection.start, start) - start, min(projection.end, end) - start - 1
            top, labels = projection, []
            _bracket(pieces, first, last, [projection.category])
        if not is_top and tree.spine:
            self._name_slot(tree, top, pieces, first, last)
        return top.category if top else tree.anchor.label

    def _name_slot(
        self, tree: ElementaryTree, top: Projection | None, pieces: list[str], first: int, last: int
    ) -> None:
        """A substitution node belongs to the tree above, so an argument keeps its category."""
        assert tree.role
        highest = tree.spine[-1]
        tags = tree.role.decisive_tags
        if self._function_tags:
            tags = "".join(phrase_label(highest.label).function_tags)
        if top and top.category == highest.category:
            pieces[first] = f"({top.category}{tags}{pieces[first][len(top.category) + 1 :]}"
        elif tags or tree.role.operation == "substitution":
            _bracket(pieces, first, last, [highest.category + tags])

    def _bracketed(
        self, words: list[ElementaryTree], tops: list[ElementaryTree], start: int, end: int
    ) -> Iterator[Occurrence]:
        """Yield the labels over a constituent. Modifiers that are added outside it do not count."""
        [tree] = tops
        labels: list[str] = []
        context = None
        for projection in tree.spine:
            if not labels and (projection.start < start or projection.end > end):
                return
            if not labels and (projection.start, projection.end) != (start, end):
                continue
            if labels and (_has_words(projection.before) or _has_words(projection.after)):
                arguments = _arguments(projection)
                has_more = _has_words(projection.before) or _has_words(arguments)
                if has_more and not projection.is_copy:
                    context = f"head of {projection.category}"
                    break
                # Skip it even if it is not a copy, since a wrong label below can hide that it
                # should be one.
                if not arguments:
                    continue
            if labels[-1:] != [projection.category] and projection.category not in WRAPPERS:
                labels.append(projection.category)
        if not labels:
            return
        if context is None and self._function_tags:
            labels[-1] += "".join(phrase_label(tree.spine[-1].label).function_tags)
        pieces = [WORD]
        _bracket(pieces, 0, 0, labels)
        yield Occurrence(
            "external", context or _context(words, tree), (pieces[0],), tree.anchor.label
        )


def _unbracketed(
    words: list[ElementaryTree], tops: list[ElementaryTree], start: int, end: int
) -> Iterator[Occurrence]:
    """Yield an occurrence for a row of whole sisters that have no bracket of their own here."""
    first, last = tops[0], tops[-1]
    are_sisters = all((top.parent, top.site) == (first.parent, first.site) for top in tops)
    left = first.spine[-1].start if first.spine else first.position
    right = last.spine[-1].end if last.spine else last.position + 1
    if are_sisters and (left, right) == (start, end):
        for context in dict.fromkeys(_context(words, top) for top in tops):
            yield Occurrence("external", context, NO_BRACKET)


def _context(words: list[ElementaryTree], tree: ElementaryTree) -> str:
    if tree.parent == NOWHERE or not tree.role:
        return ROOT
    category = words[tree.parent].spine[tree.site].category
    if category in WRAPPERS:
        return ROOT
    kind = "argument" if tree.role.operation == "substitution" else "modifier"
    return f"{kind} {'after' if tree.position > tree.parent else 'before'} the head of {category}"


def _arguments(projection: Projection) -> list[ElementaryTree]:
    parts = (*projection.before, *projection.after)
    return [part for part in parts if part.role and part.role.operation == "substitution"]


def _has_words(parts: Iterable[ElementaryTree]) -> bool:
    return any(part.position != NOWHERE for part in parts)


def _bracket(pieces: list[str], first: int, last: int, labels: list[str]) -> None:
    for label in labels:
        pieces[first] = f"({label} {pieces[first]}"
        pieces[last] += ")"
