"""Derivation trees: a phrase structure tree as one elementary tree for each word, and back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from treeproof.consistency.penn.tables import Label, Role, Tables, phrase_label
from treeproof.formats.penn.nodes import EMPTY, Node

NOWHERE = -1


class Projection(NamedTuple):
    """A node above an elementary tree's word, with the trees that join there."""

    label: str
    category: str
    # Whether adjunction made this node as a copy of the one below. A copy is not part of the
    # elementary tree.
    is_copy: bool
    before: Sequence["ElementaryTree"]
    after: Sequence["ElementaryTree"]
    # The span of the overt words under this node.
    start: int
    end: int


@dataclass(slots=True, eq=False)
class ElementaryTree:
    """A word and the phrases that it heads, lowest first.

    As a node of the derivation tree, it also says where and by which operation it joins another.
    """

    anchor: Node
    # The word's position among the overt words, from 0. For a trace it is NOWHERE.
    position: int
    spine: list[Projection]
    parent: int = NOWHERE
    site: int = NOWHERE
    role: Role | None = None


class Derivation(NamedTuple):
    root: ElementaryTree
    # The tree of each overt word.
    words: list[ElementaryTree]


def decompose(tree: Node, tables: Tables) -> Derivation:
    words: list[ElementaryTree] = []

    def visit(node: Node) -> ElementaryTree:
        start = len(words)
        parts: list[ElementaryTree] = []
        labels = []
        empty: tuple[int, ...] = ()
        for child in node.children:
            if child.children:
                part = visit(child)
                labels.append(phrase_label(child.label))
            else:
                part = anchored(child)
                labels.append(Label(child.label))
            if part.position == NOWHERE:
                empty += (len(parts),)
            parts.append(part)
        label = phrase_label(node.label)
        index, is_copy, roles = tables.plan(label, tuple(labels), empty)
        head = parts[index]
        for part, role in zip(parts, roles, strict=True):
            if part is not head:
                part.parent, part.site, part.role = head.position, len(head.spine), role
        # A tag that is spelled like its phrase, as X may be, is not copied.
        is_copy = is_copy and bool(head.spine)
        sides = parts[:index] or (), parts[index + 1 :] or ()
        head.spine.append(
            Projection(node.label, label.category, is_copy, *sides, start, len(words))
        )
        return head

    def anchored(leaf: Node) -> ElementaryTree:
        if leaf.label == EMPTY:
            return ElementaryTree(leaf, NOWHERE, [])
        words.append(ElementaryTree(leaf, len(words), []))
        return words[-1]

    return Derivation(visit(tree) if tree.children else anchored(tree), words)


def compose(tree: ElementaryTree) -> Node:
    """Carry out every operation, which gives the original tree."""
    node = tree.anchor
    for projection in tree.spine:
        children = []
        for part in (*projection.before, tree, *projection.after):
            children.append(node if part is tree else compose(part))
        node = Node(projection.label, tuple(children))
    return node
