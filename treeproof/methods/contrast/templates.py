"""The feature templates that new models are trained with. A stored model carries its own."""

from treeproof.compute.conjunctions import templates_in


def _with_tags(text: str) -> tuple[str, ...]:
    """Join each template with the two tags and the direction."""
    return tuple(f"word.tag head.tag side {template}" for template in templates_in(text))


# The network finds conjunctions by itself, and so needs little more than atoms.
_NETWORK_BLIND = templates_in("""
    distance, word.tag head.tag side, puncts side, predicates side, rivals side, twins side
""")
_NETWORK_CONTEXT = _NETWORK_BLIND + templates_in("""
    marker.form, marker.label, first.label, last.label, children, size,
    head.label, head.label word.tag side, grandparent.tag,
    head_marker.form, head_marker.label, marker.label head_marker.label,
    inner.label side, inner.tag, outer.label side, siblings,
    before.tag, after.tag, gap side, crossings, cycle
""")

_HEADS = templates_in("word.tag head.tag side, cycle, crossings side") + _with_tags("""
    distance, word.form distance, head.form distance,
    word.form, head.form, word.lemma, head.lemma, word.stem, head.stem,
    word.stem head.stem, word.lemma head.lemma,
    word.suffix2 word.shape, head.suffix2 head.shape, word.suffix2 head.suffix2,
    word.shape head.shape distance,
    word.feats word.xpos, head.feats head.xpos, word.feats head.feats, word.xpos head.xpos distance,
    previous.tag, next.tag, head_previous.tag, head_next.tag,
    previous.tag head_previous.tag, next.tag head_next.tag,
    previous.tag head_next.tag, next.tag head_previous.tag, previous.tag next.tag distance,
    previous.form, next.form, head_previous.form, head_next.form,
    puncts predicates, twins rivals, rivals predicates puncts word.form,
    marker.label, marker.form, marker.form distance, marker.label puncts predicates,
    marker.form head.stem, marker.form head.lemma, marker.form word.stem,
    marker.form word.stem head.stem, marker.form head.label, marker.form head_marker.form,
    children, children head.label, last.label first.label size,
    head.label, head.label grandparent.tag, head.label word.form, head.label edge.form,
    head.label head_marker.label marker.label, head_marker.form,
    inner.label, outer.label, inner.label outer.label, inner.label inner.tag marker.label,
    inner.label word.form, inner.form, outer.form, siblings,
    gap, gap marker.label rivals, before.tag after.tag, before.form, after.form, crossings
""")

# A label feature is a whole row of weights, and so costs more than a head feature.
_LABELS = templates_in("word.stem side, children word.tag") + _with_tags("""
    distance, word.form, head.stem, word.stem head.stem,
    word.suffix2 word.shape, head.suffix2 head.shape, word.feats word.xpos, head.feats head.xpos,
    previous.tag next.tag, head_previous.tag head_next.tag, previous.form, next.form,
    puncts predicates twins,
    marker.label, marker.form, marker.form head.stem, children, edge.form,
    head.label, head_marker.label, inner.label, outer.label, siblings, before.tag after.tag
""")

TEMPLATES = {
    "blind.features": _NETWORK_BLIND,
    "context.features": _NETWORK_CONTEXT,
    "linear.heads": _HEADS,
    "linear.labels": _LABELS,
}
