"""The labels and tags of a treebank, and a warning when a parse follows another scheme."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from msgspec import convert

from treeproof.errors import LimitError, Remark, quote
from treeproof.trees.tree import Tree, base_label, check_label_depth

UPOS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()
)
_UD2 = "obj obl case flat fixed orphan nsubj:pass aux:pass"
_UD1 = "dobj nsubjpass csubjpass auxpass neg mwe name remnant foreign"
_STANFORD = "prep pobj pcomp dobj nsubjpass auxpass neg acomp poss prt npadvmod"
# The labels by which each scheme is recognised. A tie goes to the scheme that is listed first.
_SCHEMES = {
    name: frozenset(labels.split())
    for name, labels in {
        "UD v2": f"{_UD2} nmod compound",
        "UD v1": f"{_UD1} case nmod compound",
        "spaCy's English scheme": f"{_STANFORD} ROOT attr relcl dative oprd agent compound",
        "Stanford dependencies": f"{_STANFORD} nn num number rcmod possessive vmod partmod",
        "SUD": "subj mod udep comp:obj comp:obl comp:aux comp:pred unk",
        "the CoNLL 2008 English scheme": "SBJ OBJ NMOD PMOD VC PRD P ROOT",
        "the TIGER scheme": "sb oa nk mo mnr ag cj cd oc pd",
    }.items()
}
# These are shares of the words. A few labels of another known scheme are enough for a warning.
# Labels that are merely unknown need a large share, because a small treebank lacks the rarer labels
# of its own scheme.
_SIGNIFICANT_SHARE = 0.005
_LARGE_SHARE = 0.1
_SHARE_OF_SIGNS = 0.02
# In a short input, a few rare labels make a large share. So a warning also needs a number of words,
# which is lower if the unknown labels dominate.
_DOMINANT_SHARE, _FEWEST_WORDS, _ENOUGH_WORDS = 0.7, 4, 25
_MOST_LABELS = 1000
_ONLY_IN_SUD = re.compile(r"comp:|(comp|subj|mod|udep)@").match
_REMEDY = "Use a grammar built from trees in the same scheme as the input."


@dataclass
class Scheme:
    """How often each label and each tag is used."""

    pos: str
    labels: Counter[str] = field(default_factory=Counter)
    tags: Counter[str] = field(default_factory=Counter)
    label_depth: str = "auto"

    @classmethod
    def of(cls, trees: Iterable[Tree], pos: str, label_depth: str = "auto") -> "Scheme":
        scheme = cls(pos, label_depth=label_depth)
        scheme.add(trees)
        return scheme

    def add(self, trees: Iterable[Tree]) -> None:
        trees = iter(trees)
        while some := list(islice(trees, 1000)):
            self.labels.update(chain.from_iterable([tree.deprels for tree in some]))
            self.tags.update(chain.from_iterable([tree.tags(self.pos) for tree in some]))

    def to_json(self) -> dict[str, Any]:
        labels, tags = dict(self.labels.most_common()), dict(self.tags.most_common())
        depth = {} if self.label_depth == "auto" else {"label_depth": self.label_depth}
        return {"pos": self.pos, "labels": labels, "tags": tags, **depth}

    @classmethod
    def from_json(cls, json: dict[str, Any]) -> "Scheme":
        labels, tags = (Counter(convert(json[key], dict[str, int])) for key in ("labels", "tags"))
        check_label_depth(depth := convert(json.get("label_depth", "auto"), str))
        return cls(convert(json["pos"], str), labels, tags, depth)


def chosen_depth(asked: str, trees: Iterable[Tree]) -> str:
    """Return "sud" if the choice is ours and the trees are in SUD, and otherwise what was asked."""
    if asked != "auto":
        return asked
    return "sud" if is_sud(Counter(chain.from_iterable(tree.deprels for tree in trees))) else asked


def is_sud(labels: Counter[str]) -> bool:
    telling = sum(count for label, count in labels.items() if _ONLY_IN_SUD(label))
    return telling > _SIGNIFICANT_SHARE * labels.total()


def check_size(scheme: Scheme) -> None:
    """Refuse to learn from labels that cannot be labels. Time and memory grow with their number."""
    if len(scheme.labels) > _MOST_LABELS:
        examples = ", ".join(map(quote, islice(scheme.labels, 3)))
        raise LimitError(
            f"The treebank has {len(scheme.labels):,} different labels, such as {examples}, and "
            f"the limit is {_MOST_LABELS:,}. Its columns are probably shifted, so that DEPREL "
            "holds words or enhanced dependencies."
        )


def mismatches(parse: Scheme, grammar: Scheme) -> list[Remark]:
    """Warn where the parse seems to be in another scheme than the grammar's."""
    return [
        Remark(f"{it} Their scores mean little. {_REMEDY}", code="other_scheme")
        for it in _mismatch_messages(parse, grammar)
    ]


def fault(trees: Iterable[Tree], grammar: Scheme) -> str | None:
    """Return a reason to refuse the trees if they seem to be in another scheme."""
    return next(
        (f"{it} {_REMEDY}" for it in _mismatch_messages(Scheme.of(trees, grammar.pos), grammar)),
        None,
    )


def _mismatch_messages(parse: Scheme, grammar: Scheme) -> Iterator[str]:
    for kind, used, known, cause in (
        ("label", parse.labels, grammar.labels, _label_cause),
        ("tag", parse.tags, grammar.tags, _tag_cause),
    ):
        unknown = Counter({name: count for name, count in used.items() if name not in known})
        if not unknown:
            continue
        share = unknown.total() / used.total()
        if why := _case_cause(unknown, known, share) or cause(unknown, share, parse, grammar):
            examples = ", ".join(quote(name) for name, _ in unknown.most_common(5))
            yield (
                f"{share:.0%} of the words have a {kind} that the grammar does not know "
                f"({examples}): {why}."
            )


def _case_cause(unknown: Counter[str], known: Counter[str], share: float) -> str | None:
    folded = {name.casefold() for name in known}
    recased = sum(count for name, count in unknown.items() if name.casefold() in folded)
    if share >= _SIGNIFICANT_SHARE and 2 * recased > unknown.total():
        return "they differ from the grammar's in letter case"
    return None


def _label_cause(unknown: Counter[str], share: float, parse: Scheme, grammar: Scheme) -> str | None:
    ours = _likeliest_scheme(grammar.labels)
    foreign = Counter({k: n for k, n in unknown.items() if k not in _SCHEMES.get(ours, ())})
    for what, theirs in (
        ("the input", _likeliest_scheme(parse.labels)),
        ("part of the input", _likeliest_scheme(foreign)),
    ):
        telling = sum(unknown[label] for label in _SCHEMES.get(theirs, ()))
        if theirs != ours and telling >= _SIGNIFICANT_SHARE * parse.labels.total():
            return f"{what} looks like {theirs}, and the grammar like {ours or 'another scheme'}"
    if share < _LARGE_SHARE:
        return None
    if 2 * unknown["_"] > unknown.total():
        return "DEPREL is empty"
    if not _is_beyond_chance(unknown, share):
        return None
    if all(base_label(label, grammar.label_depth) in grammar.labels for label in unknown):
        return "the input has subtypes that the grammar lacks"
    return "the input is in another scheme, or the grammar's treebank is too small"


def _is_beyond_chance(unknown: Counter[str], share: float) -> bool:
    return unknown.total() >= (_FEWEST_WORDS if share >= _DOMINANT_SHARE else _ENOUGH_WORDS)


def _likeliest_scheme(labels: Counter[str]) -> str:
    """Many schemes call the root ROOT. That breaks a tie, but is no sign of any one by itself."""
    signs = {name: sum(labels[n] for n in marks - {"ROOT"}) for name, marks in _SCHEMES.items()}
    uses = {name: sum(labels[n] for n in marks) for name, marks in _SCHEMES.items() if signs[name]}
    # Schemes share some names by chance, so a scheme's signs must be a fair share of the labels.
    likeliest = max(uses, key=uses.__getitem__, default="")
    return likeliest if signs.get(likeliest, 0) >= _SHARE_OF_SIGNS * labels.total() else ""


def _tag_cause(unknown: Counter[str], share: float, parse: Scheme, grammar: Scheme) -> str | None:
    if share >= _SIGNIFICANT_SHARE and "CONJ" in unknown and "CCONJ" in grammar.tags:
        return "the input looks like UD v1, and the grammar like UD v2"
    if share >= _SIGNIFICANT_SHARE and "CCONJ" in unknown and "CONJ" in grammar.tags:
        return "the input looks like UD v2, and the grammar like UD v1"
    if share < _LARGE_SHARE:
        return None
    if 2 * unknown["_"] > unknown.total():
        return "the input has no UPOS and no XPOS"
    if _is_upos(grammar.tags) and not _is_upos(parse.tags):
        return "the input has XPOS tags and the grammar UPOS (--pos xpos builds it on XPOS)"
    if _is_upos(parse.tags) and not _is_upos(grammar.tags):
        return "the input has UPOS tags and the grammar XPOS (--pos upos builds it on UPOS)"
    if not _is_beyond_chance(unknown, share):
        return None
    return "the input has another tag set, or the grammar's treebank is too small"


def _is_upos(tags: Counter[str]) -> bool:
    return 2 * sum(tags[tag] for tag in UPOS) > tags.total()
