"""One sentence, from its parse to its picture."""

from collections.abc import Sequence

from treeproof.diagrams.builder import build
from treeproof.diagrams.drawing.depth_limit import DEEPEST, cut_deep_slots
from treeproof.diagrams.drawing.layout import lay_out
from treeproof.diagrams.drawing.svg import to_svg
from treeproof.diagrams.reading.restructuring import restructure
from treeproof.diagrams.results import DiagramResult, Placement
from treeproof.diagrams.structure import SLOTS, Role
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.tree import Tree

_CLOSING = frozenset(". , ; : ? ! ) % n't 's 're 've 'll 'd 'm n’t ’s".split())


def place(tree: Tree, scheme: str) -> list[Placement]:
    return build(restructure(tree, scheme, []))[1]


def draw(sentence: Sentence, scheme: str, suspects: list[int] | None = None) -> DiagramResult:
    notes: list[str] = []
    main, placements = build(restructure(sentence, scheme, notes))
    if not placements:
        notes.append("The sentence has only punctuation.")
    if len(placements) > DEEPEST // 2 and cut_deep_slots(main):
        notes.append("The sentence is nested deeply. Each number in brackets is continued below.")
    text = text_of(sentence)
    description = " ".join([*_main_words(placements), *notes])
    svg, width, height = to_svg(lay_out(main), text, description, frozenset(suspects or ()))
    about = sentence.sent_id, sentence.line, text, scheme
    return DiagramResult(*about, placements, notes, width, height, svg, suspects)


def text_of(tree: Tree) -> str:
    pieces: list[str] = []
    for form, misc in zip(tree.forms, tree.misc, strict=True):
        if form in _CLOSING and pieces:
            pieces[-1] = ""
        pieces += form, "" if "SpaceAfter=No" in misc else " "
    return "".join(pieces[:-1])


def _main_words(placements: Sequence[Placement]) -> list[str]:
    """Describe the words in the slots of the main clauses, for a screen reader."""
    verbs = {each.id for each in placements if each.role is Role.PREDICATE and not each.parent}
    return [
        f"{each.role.capitalize()}: {each.form}."
        for each in placements
        if each.id in verbs or (each.parent in verbs and each.role in SLOTS)
    ]
