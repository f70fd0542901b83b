"""The contexts in which each column's values are counted.

A context is a set of traits. Besides those of `traits.py`, a slot has its own: `value`, `others`
for the word's other features, and the links `partner`, `second_partner` and `sibling` (`slots.py`).
"""

from typing import NamedTuple

from treeproof.trees.corrections import AuditedColumn

Context = tuple[str, ...]


class Contexts(NamedTuple):
    all: list[Context]
    # The traits that nearly every context has.
    always: Context
    # One mistake often shows in several cells, which then support each other. So each word is
    # also judged without these traits of its own.
    supporting: frozenset[str]

    def with_encoder(self) -> "Contexts":
        """Add the encoder's guess of the value, which `probe.py` makes."""
        return self._replace(all=[*self.all, (*self.always, "guess")])


def _contexts(text: str, supporting: str, always: str = "", general: str = "") -> Contexts:
    """The `general` contexts are the exceptions, which lack the traits that all others have."""
    contexts = [(*each.split(), *always.split()) for each in text.split(",")]
    contexts += [(name,) for name in general.split()]
    return Contexts(contexts, (*always.split(),), frozenset(supporting.split()))


SAME_WORD = "form", "upos", "xpos", "feats"
_AROUND_A_TAG = """
    form, spelling, form previous.upos, form next.upos, form previous.upos next.upos,
    form next.form, form previous.form, form dependents, end3 kind, end2 kind previous.upos,
    previous.upos next.upos kind, previous.form kind, next.form kind, dependents kind,
    marker.form kind, form deprel, form deprel head.upos, deprel head.upos side kind,
    deprel dependents, lemma, lemma_rule end2
"""

CONTEXTS: dict[AuditedColumn, Contexts] = {
    "upos": _contexts(
        _AROUND_A_TAG + ", xpos, form xpos, xpos deprel, lemma xpos deprel, feats, form feats",
        supporting="deprel xpos feats lemma lemma_rule",
    ),
    "xpos": _contexts(
        _AROUND_A_TAG + ", upos, form upos, upos feats, form upos feats, upos feats deprel, "
        "upos end2, upos deprel head.xpos, upos near_marker.form, upos previous.xpos",
        supporting="deprel upos feats lemma lemma_rule",
    ),
    "lemma": _contexts(
        """
        form, form upos, form upos xpos, form upos feats, form upos xpos feats, form upos deprel,
        form previous.form, form next.form, end4 upos, end3 upos, end2 upos, end3 upos xpos feats,
        end2 upos xpos feats, end1 upos xpos feats, upos xpos feats, start upos feats
        """,
        supporting="xpos feats",
    ),
    "feats": _contexts(
        """
        , form, form others, form deprel, form xpos, lemma, lemma others, xpos, xpos deprel, others,
        end3, end2 others, lemma_rule end2, deprel others, deprel marker.form,
        deprel head.lemma marker.form, deprel head.upos head.value, form deprel head.value,
        partner.deprel partner.value, second_partner.deprel second_partner.value,
        form partner.deprel partner.value, previous.upos previous.value, next.upos next.value,
        near_marker.form, xpos near_marker.lemma, dependents, xpos dependent_subtypes,
        deprel sibling.deprel sibling.value, form sibling.deprel sibling.value
        """,
        supporting="xpos others",
        always="upos",
        general="next_dependent",
    ),
    "subtype": _contexts(
        """
        , upos side, form, lemma, feats, xpos, upos dependents, head.lemma, head.upos side,
        head.feats, head.xpos head.near_marker.lemma, head.xpos head.marker.form, lemma head.xpos,
        lemma head.feats, head.deprel, sibling_subtypes, lemma sibling_subtypes,
        dependent_subtypes, marker.form, marker.xpos marker.feats, near_marker.form,
        late_marker.form, lemma dependents, xpos feats dependents, form head.form, next.form,
        previous.form, head.lemma marker.form
        """,
        supporting="feats head.feats sibling_subtypes",
        always="label",
    ),
}
