"""Labelling in three steps: two for the arguments of known verbs, and one for all other words."""

from collections.abc import Iterator

from treeproof.projection.pairs import ROOT_LABEL, UNLABELLED
from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.projection.rules.pack import Pack, Rule
from treeproof.projection.rules.valency import Frame, Valency
from treeproof.trees.tree import base_label


def label(tree: MutableTree, pack: Pack, valency: Valency) -> None:
    arguments: dict[int, str] = {}
    for verb in tree.words if valency else ():
        if tree.upos[verb] != "NOUN" and (frames := valency.get(tree.lemma[verb])):
            arguments |= _arguments(tree, verb, frames, pack)
    for word, name in arguments.items():
        tree.label[word] = name
    for word in tree.words:
        if not tree.heads[word]:
            tree.label[word] = ROOT_LABEL
        elif word not in arguments:
            rule = pack.first("label", tree, word)
            tree.label[word] = (rule.label or tree.projected[word]) if rule else UNLABELLED


def _arguments(tree: MutableTree, verb: int, frames: list[Frame], pack: Pack) -> dict[int, str]:
    """Label the verb's arguments.

    First come those whose projected label maps directly to a label in a frame, and then the others.
    """
    found: dict[int, str] = {}

    def possible(word: int, frames: list[Frame]) -> Iterator[Rule]:
        for rule in pack.of_kind("argument"):
            is_taken = rule.unique and rule.label in found.values()
            in_frame = any(rule.label in frame for frame in frames)
            if in_frame and not is_taken and rule.matches(tree, word):
                yield rule

    for word in tree.children[verb]:
        projected = {tree.projected[word], base_label(tree.projected[word])}
        for rule in possible(word, frames):
            if rule.label and not projected.isdisjoint(rule.projected):
                found[word] = rule.label
                break
    for word in tree.children[verb]:
        fitting = [frame for frame in frames if frame.issuperset(found.values())]
        for rule in possible(word, fitting) if word not in found else ():
            if rule.label:
                found[word] = rule.label
                break
    return found
