"""Undoing Stanford's collapsed form, in which a word is folded into a label such as `prep_in`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from treeproof.diagrams.reading.schemes import COLLAPSED, ERASED
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word, by_position

# If a file keeps a collapsed word, that word has no dependents and one of these labels.
_SPARE_LABELS = (ERASED, "_", "dep", "prep", "cc", "case", "mark", "mwe", "punct", "root")
# `conj_and` and `conj_negcc` also stand for "as well as", "rather than" and "instead of".
_CONJOINING = ("as", "well", "as", "rather", "than", "instead", "of", "&")


def restore_collapsed_words(words: list[Word]) -> list[Word]:
    """Put each collapsed word back in the tree. Return those that the file had dropped."""
    spare: dict[str, list[Word]] = defaultdict(list)
    collapsed_into, dropped = [], []
    for word in words:
        if word.label in _SPARE_LABELS and not word.children:
            spare[word.key].append(word)
        elif keys := _words_in_label(word):
            collapsed_into.append((word, keys))
    # "a, b and c" names its one conjunction twice.
    last_conjuncts = {w.head: w for w, _ in collapsed_into if w.action is Action.CONJUNCT}
    for word, keys in collapsed_into:
        is_conjunct = word.action is Action.CONJUNCT
        action = Action.CONJUNCTION if is_conjunct else Action.CASE
        word.action = word.action if is_conjunct else Action.NOMINAL
        found = _take_all(spare, keys, word)
        if is_conjunct and not found:
            found = _take_all(spare, _CONJOINING, word)
        if found:
            word.adopt(found[0], action)
            for each in found[1:]:
                found[0].adopt(each, Action.FIXED)
        elif not is_conjunct or last_conjuncts[word.head] is word:
            dropped.append(word.add_understood(" ".join(keys), action, word.position - 0.5))
    for previous, word in pairwise(words):
        if word.label != ERASED or word.action is not Action.MAIN or word.children:
            continue
        if previous.label == "poss":
            previous.adopt(word, Action.BESIDE)
        elif previous.child(Action.RELATIVE_CLAUSE):
            word.label = "ref"
            previous.adopt(word, Action.RELATIVE_WORD)
        else:
            previous.adopt(word, Action.MODIFIER)
    return dropped


def _words_in_label(word: Word) -> list[str]:
    if word.label == "agent" and word.key != "by":
        return ["by"]
    collapsed = COLLAPSED(word.label)
    return collapsed[2].replace("negcc", "but").split("_") if collapsed else []


def _take_all(spare: dict[str, list[Word]], keys: Sequence[str], word: Word) -> list[Word]:
    return sorted(filter(None, (_take(spare[key], word) for key in keys)), key=by_position)


def _take(spare: list[Word], word: Word) -> Word | None:
    """Take the nearest spare word before this one, or else a stranded preposition after it."""
    before = [each for each in spare if each.position < word.position]
    if word.action is Action.CONJUNCT:
        candidates = [each for each in before[-1:] if each.position > word.head.position]
    else:
        candidates = before[-1:] or spare[:1]
    if not candidates:
        return None
    spare.remove(candidates[0])
    return candidates[0]
