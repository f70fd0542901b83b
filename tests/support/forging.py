"""Import forged copies of an export, whose checksums are right, and score with those that pass.

Run as `python -m tests.support.forging EXPORT PARSE`. It prints each forgery, and its outcome.
"""

import copy
import sys
import warnings
from pathlib import Path

import numpy as np

from treeproof.errors import InputError
from treeproof.formats import container
from treeproof.formats.conll.reader import read_sentences
from treeproof.grammar.exports import Export
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options

_OPTIONS = Options(reasons=True, groups=True, alternatives=2), Options(method="wall", formula="E")


def forged_arrays(array):
    if array.dtype.kind in "iu":
        limits = np.iinfo(array.dtype)
        extremes = limits.min, limits.max, 0
    else:
        extremes = np.nan, np.inf
    for value in extremes:
        yield f"all {value}", np.full_like(array, value)
        inner = array.copy()
        inner.reshape(-1)[1:-1:2] = value
        yield f"some {value}", inner
    yield "reversed", array[::-1]
    yield "empty", array[:0]


def places(value, path=()):
    """Of a header's numbers and lists. Of many that are alike, the first and the last."""
    if isinstance(value, list) or type(value) in (int, float):
        yield path
    if isinstance(value, dict | list):
        keys = list(value) if isinstance(value, dict) else range(len(value))
        is_short = len(keys) <= (12 if isinstance(value, dict) else 3)
        for key in keys if is_short else (keys[0], keys[-1]):
            yield from places(value[key], (*path, key))


def forgeries(header, arrays):
    for name, array in arrays.items():
        for how, forged in forged_arrays(array):
            yield f"{name}: {how}", header, {**arrays, name: forged}
    for *path, last in places(header):
        for choice in range(3):
            inner = forged = copy.deepcopy(header)
            for key in path:
                inner = inner[key]
            old = inner[last]
            inner[last] = (([], old[:-1], old * 2) if isinstance(old, list) else (-1, 0, 2**40))[
                choice
            ]
            yield f"{path} {last}: {choice}", forged, arrays


def outcome(data, sentences):
    try:
        grammar = Export.unpack(data).grammar
        for options in _OPTIONS:
            GrammarScorer("forged", grammar, options).score(sentences)
    except InputError:
        return "refused"
    return "scored"


def main(export, parse):
    warnings.simplefilter("ignore")
    sentences = read_sentences(parse)
    for name, header, arrays in forgeries(*container.unpack(Path(export).read_bytes())):
        print(name, flush=True)
        print(outcome(container.pack(header, arrays), sentences))


if __name__ == "__main__":
    main(*sys.argv[1:])
