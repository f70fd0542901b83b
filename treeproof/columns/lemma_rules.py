"""A lemma as the rule that makes it from its form, so that rare words can learn from others."""

from functools import lru_cache
from itertools import takewhile

# Irish, Czech and German inflect the start of a word too, by a few letters.
_LONGEST_PREFIX = 3
_SHORTEST_STEM = 2
_CASINGS = {"lower": str.lower, "capital": str.capitalize, "upper": str.upper}
_LITERAL = "literal"


@lru_cache(1 << 16)
def rule_of(form: str, lemma: str) -> str:
    """Return the lemma's casing, the old and new prefix, and the old and new suffix."""
    casing = next((name for name, case in _CASINGS.items() if case(lemma.lower()) == lemma), None)
    if not casing or lemma == "_":
        return f"{_LITERAL}\t{lemma}"
    form, lemma = form.lower(), lemma.lower()
    starts = range(_LONGEST_PREFIX + 1 if form != lemma else 1)
    stems = ((_shared(form[i:], lemma[j:]), -i, -j) for i in starts for j in starts)
    stem, old, new = map(abs, max(stems))
    if stem < _SHORTEST_STEM:
        stem, old, new = _shared(form, lemma), 0, 0
    return "\t".join([casing, form[:old], lemma[:new], form[old + stem :], lemma[new + stem :]])


def lemma_by(rule: str, form: str) -> str | None:
    """Return None if the rule does not fit the form."""
    casing, *affixes = rule.split("\t")
    if casing == _LITERAL:
        return affixes[0]
    old_prefix, new_prefix, old_suffix, new_suffix = affixes
    stem = form.lower().removeprefix(old_prefix).removesuffix(old_suffix)
    if old_prefix + stem + old_suffix != form.lower():
        return None
    return _CASINGS[casing](new_prefix + stem + new_suffix) or None


def _shared(first: str, second: str) -> int:
    """Count the letters that both start with."""
    return sum(takewhile(bool, map(str.__eq__, first, second)))
