"""Why a cell is doubted: the counts of the one context that speaks against it most clearly."""

from itertools import groupby

import numpy as np

from treeproof.columns.contexts import Context
from treeproof.columns.slots import Cells, Dispute
from treeproof.columns.traits import EMPTY, NOTHING
from treeproof.errors import quote

# In nats. A short context is easier to check, and a failed agreement is the plainest reason of all.
_PER_TRAIT, _AGREEMENT = 0.4, 2.0
_AGREEING = {
    "head.value": "its head",
    "partner.value": "a dependent",
    "second_partner.value": "a dependent",
    "sibling.value": "another dependent of its head",
}
_LINKS = {
    "head": "head",
    "previous": "previous word",
    "next": "next word",
    "marker": "first one-word dependent before it",
    "near_marker": "last one-word dependent before it",
    "late_marker": "first one-word dependent after it",
    "partner": "dependent",
    "second_partner": "further dependent",
    "sibling": "sibling",
    "head.marker": "first one-word dependent before the head",
    "head.near_marker": "last one-word dependent before the head",
}
_QUOTED = {
    "form": "the form",
    "spelling": "the spelling",
    "lemma": "the lemma",
    "start": "the start",
}
_QUOTED |= {f"end{letters}": "the ending" for letters in range(1, 5)}
_PHRASES = {
    "upos": "the tag {}",
    "xpos": "the XPOS {}",
    "feats": "the features {}",
    "others": "the other features {}",
    "label": "the base label {}",
    "deprel": "the label {}",
    "kind": "a spelling {}",
    "side": "the head to the {}",
    "lemma_rule": "a lemma that differs from the form in the same way",
    "next_dependent": "the next word as their {}",
    "dependents": "the dependents [{}]",
    "dependent_subtypes": "the subtyped dependents [{}]",
    "sibling_subtypes": "the subtyped siblings [{}]",
}
_WITHOUT = {
    "side": "no head",
    "next_dependent": "no dependent right after them",
    "feats": "no features",
    "others": "no other features",
    "dependents": "no dependents",
    "dependent_subtypes": "no subtyped dependents",
    "sibling_subtypes": "no subtyped siblings",
}


def reason(dispute: Dispute, source: str) -> str:
    """`source` names what was counted, as in "the treebank"."""
    cells, row, suggested, theirs, ours, totals = dispute
    contexts = cells.slot.contexts.all
    partners = [_disagreeing(cells, row, context, suggested) for context in contexts]
    clearness = np.log((theirs + 0.5) / (ours + 0.5)) + 2 * np.log((theirs + 0.01) / (totals + 1))
    clearness += [_AGREEMENT * bool(each) for each in partners]
    best = int(np.argmax(clearness - _PER_TRAIT * np.array([*map(len, contexts)])))

    form = cells["spelling"][row]
    new, old = (cells.slot.describe(value, form) for value in (suggested, cells["value"][row]))
    if cells.slot.column == "lemma" and "form" not in contexts[best]:
        new, old = (f"a lemma that is formed like {each.split(' ', 2)[2]}" for each in (new, old))
    words = "word" if totals[best] == 1 else "words"
    counted = (
        f"In {source}, {theirs[best]:,} of {totals[best]:,} {words} with "
        f"{_described(cells, row, contexts[best])} {_have(theirs[best])} {new}, and "
        f"{f'{ours[best]:,}' if ours[best] else 'none'} {_have(ours[best])} {old}."
    ).replace("none has no ", "none lacks ")
    if partners[best]:
        return f"It does not agree with {partners[best]}, which has {new}. {counted}"
    return counted


def _disagreeing(cells: Cells, row: int, context: Context, suggested: str) -> str | None:
    """Name a word of the context that has the suggested value of a feature."""
    is_of_two_values = suggested.startswith("=") and cells["value"][row].startswith("=")
    for trait in context:
        if trait in _AGREEING and cells[trait][row] == suggested and is_of_two_values:
            return f"{_AGREEING[trait]}, {quote(cells[trait.replace('value', 'spelling')][row])}"
    return None


def _described(cells: Cells, row: int, context: Context) -> str:
    def link_of(trait: str) -> str:
        return trait.rpartition(".")[0]

    phrases = []
    known = sorted((trait for trait in context if cells[trait][row] != EMPTY), key=link_of)
    for link, group in groupby(known, link_of):
        traits = [*group]
        parts = [_phrase(cells, row, trait) for trait in traits]
        if not link:
            phrases += parts
        elif cells[traits[0]][row] == NOTHING:
            phrases.append(f"no {_LINKS[link].removeprefix('first ').removeprefix('last ')}")
        else:
            phrases.append(f"a {_LINKS[link]} that has {' and '.join(parts)}")
    *first, last = phrases or ["any form"]
    return f"{', '.join(first)} and {last}" if first else last


def _phrase(cells: Cells, row: int, trait: str) -> str:
    name, text = trait.rpartition(".")[2], cells[trait][row]
    if name in _QUOTED:
        return f"{_QUOTED[name]} {quote(text)}"
    if name == "value":
        return cells.slot.describe(text, "")
    if name == "guess":
        sureness, _, value = text.partition("\t")
        guess = cells.slot.describe(value, cells["spelling"][row])
        return f"a sentence from which the encoder {sureness} expects {guess}"
    return (
        _WITHOUT[name]
        if name in _WITHOUT and text in (NOTHING, "_")
        else _PHRASES[name].format(text)
    )


def _have(count: int) -> str:
    return "have" if count > 1 else "has"
