"""Looking up one count, written as the papers write it: `nsubj -> det:DET NOUN-H`."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from treeproof.compute.count_table import count_of, find
from treeproof.compute.sequence_hashing import END, START, Key, polynomial, scramble
from treeproof.errors import InputError, quote
from treeproof.methods.counts import keys
from treeproof.methods.counts.model import CountModel
from treeproof.methods.counts.vocabulary import UNKNOWN, VIRTUAL, Vocabulary

_ARROW = re.compile(r"\s(?:->|→)\s")


def look_up(model: CountModel, kind: str, query: str) -> dict[str, Any]:
    """Look up one count. `kind` is one of `options.COUNT_KINDS`."""
    if kind == "ngram":
        counts = _ngram(model, query)
    elif kind == "pair":
        counts = _pair(model, query)
    else:
        counts = _comparable(model, kind, query)
    return {"kind": kind, "query": query, **counts}


def _ngram(model: CountModel, query: str) -> dict[str, Any]:
    elements, longest = query.split(), model.settings.longest_ngram
    if not 2 <= len(elements) <= longest:
        raise InputError(f'An n-gram has 2 to {longest} elements, as in "START det:DET NOUN-H".')
    key = Key(scramble(_sequence(model.vocabulary, elements)))
    table = model.tables["ngrams"]
    counts = {"count": count_of(table, key)}
    if model.settings.simulations:
        index = find(table, key)
        only = count_of(model.only_simulated, key)
        counts["simulated"] = int(model.simulated[index]) if index >= 0 else only
    return counts


def _comparable(model: CountModel, kind: str, query: str) -> dict[str, Any]:
    """Count a rule, subrule or bigram among the rules with a label or, as `NOUN-H ->`, a tag."""
    left, *right = _ARROW.split(f"{query} ")
    if len(right) != 1:
        raise InputError(f'Write a {kind} with its label, as in "nsubj -> det:DET NOUN-H".')
    left, vocabulary = left.strip(), model.vocabulary
    if left.endswith("-H") and left not in vocabulary.label_ids:
        if kind == "rule":
            raise InputError('Rules are counted by label: write "nsubj -> det:DET NOUN-H".')
        among = keys.SAME_TAG, _tag(vocabulary, left.removesuffix("-H"))
    else:
        among = keys.SAME_LABEL, _label(vocabulary, left)
    key = Key(keys.key_among(_sequence(vocabulary, right[0].split()), *among))
    return {"count": count_of(model.tables[f"{kind}s"], key)}


def _pair(model: CountModel, query: str) -> dict[str, Any]:
    """Count how often two tags stand in this order in a sentence, and with which arcs."""
    if len(query.split()) != 2:
        raise InputError('A POS pair is two tags, the left one first, as in "DET NOUN".')
    vocabulary, table = model.vocabulary, model.tables["pairs"]
    left, right = (_tag(vocabulary, tag) for tag in query.split())
    arcs = {
        f"{label}-{side}": count
        for label, label_id in vocabulary.label_ids.items()
        for side, direction in (("L", keys.HEAD_LEFT), ("R", keys.HEAD_RIGHT))
        if (count := count_of(table, Key(keys.pair_key(left, right, direction, label_id))))
    }
    total = count_of(table, Key(keys.pair_key(left, right, keys.ANY_PAIR, 0)))
    return {"count": total, "arcs": {**arcs, "NIL": total - sum(arcs.values())}}


def _sequence(vocabulary: Vocabulary, elements: Sequence[str]) -> Key:
    symbols = [_symbol(vocabulary, element) for element in elements]
    return Key(polynomial(np.array(symbols, Key)))


def _symbol(vocabulary: Vocabulary, element: str) -> Key:
    if element in ("START", "END"):
        return START if element == "START" else END
    # Labels and tags may both hold colons, so try each colon as the one between them.
    for colon in re.finditer(":", element):
        label, tag = element[: colon.start()], element[colon.end() :]
        if label in vocabulary.label_ids and tag in vocabulary.tag_ids:
            return keys.dependent_symbol(vocabulary.label_ids[label], vocabulary.tag_ids[tag])
    if element.endswith("-H"):
        return keys.head_symbol(_tag(vocabulary, element.removesuffix("-H")))
    if ":" not in element:
        raise InputError(
            f"{quote(element)} is not an element. Write label:TAG, TAG-H, START or END."
        )
    return keys.dependent_symbol(UNKNOWN, UNKNOWN)


def _label(vocabulary: Vocabulary, name: str) -> int:
    return vocabulary.label_ids.get(name, VIRTUAL if name == "TOP" else UNKNOWN)


def _tag(vocabulary: Vocabulary, name: str) -> int:
    return vocabulary.tag_ids.get(name, VIRTUAL if name == "ROOT" else UNKNOWN)
