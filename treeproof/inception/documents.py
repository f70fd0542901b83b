"""The trees in a UIMA document with DKPro's types. This needs dkpro-cassis."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import cassis

from treeproof.errors import InputError, quote
from treeproof.formats.conll.tokens import Tokens
from treeproof.inception.messages import FEATURE, LAYER

PREDICTED = "inception_internal_predicted"
_SENTENCE = "de.tudarmstadt.ukp.dkpro.core.api.segmentation.type.Sentence"
_TOKEN = "de.tudarmstadt.ukp.dkpro.core.api.segmentation.type.Token"
_DECLARATION = re.compile(r"\A\ufeff?\s*(<\?xml\s[^>]*>)?")

# A word's head and label, as far as it has them.
_Analysis = tuple[int | None, str | None]


class ParsedSentence(NamedTuple):
    """A sentence in which no word has two heads, as XMI ids of tokens and CoNLL-U cells."""

    tokens: list[int]
    rows: list[list[str]]

    @property
    def is_tagged(self) -> bool:
        return all((upos, xpos) != ("_", "_") for _, _, _, upos, xpos, *_ in self.rows)

    @property
    def is_complete(self) -> bool:
        return all("_" not in (head, label) for *_, head, label, _, _ in self.rows)

    def numbered(self, number: int) -> Tokens:
        return {"sent_id": str(number)}, self.rows


def load_types(xml: str) -> Any:
    with _reading("type system"):
        types = cassis.load_typesystem(safe_xml(xml))
        for name in _SENTENCE, _TOKEN, LAYER:
            types.get_type(name)
        return types


def load(xmi: str, types: Any) -> list[ParsedSentence]:
    """Return the sentences of a document. A head or a label that a word lacks is "_"."""
    with _reading("document"):
        return list(_sentences(cassis.load_cas_from_xmi(safe_xml(xmi), types)))


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # cassis checks little, and fails in every way on bad input
        raise InputError(
            f"The {what} cannot be read: {quote(str(error), 200)}. Send it as INCEpTION does."
        ) from error


def safe_xml(xml: str) -> str:
    """Refuse a DOCTYPE, and declare the text as UTF-8.

    Entities could name files or expand without limit, and another encoding could hide them.
    """
    if "<!DOCTYPE" in xml:
        raise InputError("The XML has a DOCTYPE, which UIMA never writes. Leave it out.")
    return _DECLARATION.sub('<?xml version="1.0" encoding="UTF-8"?>', xml, count=1)


def _sentences(cas: Any) -> Iterator[ParsedSentence]:
    arcs = defaultdict(list)
    for arc in cas.select(LAYER):
        is_basic = (_value(arc, "flavor") or "basic").lower() == "basic"
        if is_basic and not _value(arc, PREDICTED) and None not in (arc.Governor, arc.Dependent):
            arcs[arc.Dependent.xmiID].append(arc)
    # The words of a multiword token may share its offsets.
    tokens = sorted(cas.select(_TOKEN), key=lambda t: (t.begin, _value(t, "order") or 0, t.end))
    start = 0
    for sentence in sorted(cas.select(_SENTENCE), key=lambda each: each.begin):
        while start < len(tokens) and tokens[start].begin < sentence.begin:
            start += 1
        end = start
        while end < len(tokens) and tokens[end].end <= sentence.end:
            end += 1
        own, start = tokens[start:end], end
        if analyses := _analyses(own, arcs):
            words = enumerate(zip(own, analyses, strict=True), 1)
            rows = [_row(number, token, *arc) for number, (token, arc) in words]
            yield ParsedSentence([token.xmiID for token in own], rows)


def _analyses(tokens: list[Any], arcs: dict[int, list[Any]]) -> list[_Analysis] | None:
    """Return each token's head and label, or None if no tree could have the arcs.

    In DKPro the root is its own governor, but annotators often leave that loop out.
    """
    numbers = {token.xmiID: number for number, token in enumerate(tokens, 1)}
    analyses: list[_Analysis] = []
    for token in tokens:
        match arcs[token.xmiID]:
            case []:
                analyses.append((None, None))
            case [arc] if arc.Governor is token:
                analyses.append((0, _value(arc, FEATURE) or "root"))
            case [arc] if arc.Governor.xmiID in numbers:
                analyses.append((numbers[arc.Governor.xmiID], _value(arc, FEATURE)))
            case _:
                return None
    heads = [head for head, _ in analyses]
    if len(heads) > 1 and heads.count(None) == 1 and 0 not in heads:
        analyses[heads.index(None)] = 0, "root"
    return analyses if heads.count(0) < 2 else None


def _row(number: int, token: Any, head: int | None, label: str | None) -> list[str]:
    form = _value(token, "form", "value") or token.get_covered_text()
    upos, xpos = _value(token, "pos", "coarseValue"), _value(token, "pos", "PosValue")
    lemma, feats = _value(token, "lemma", "value"), _value(token, "morph", "value")
    cells = number, form, lemma, upos, xpos, feats, head, label, None, None
    return ["_" if cell in (None, "") else str(cell) for cell in cells]


def _value(annotation: Any, *path: str) -> Any:
    """Follow a path of features. Return None if one is unset, or if the project lacks it."""
    for feature in path:
        annotation = getattr(annotation, feature, None)
    return annotation
