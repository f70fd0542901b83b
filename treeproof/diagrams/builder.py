"""Filling a diagram from a restructured tree, breadth first as in the paper."""

from collections import deque
from operator import attrgetter
from typing import NamedTuple

from treeproof.diagrams import clause_kinds
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import UNDERSTOOD, YOU, Word, by_position
from treeproof.diagrams.results import Placement
from treeproof.diagrams.structure import Clause, Kind, Orientation, Part, Role, Slot

_VERB_ORIENTATIONS = {
    Kind.MAIN: Orientation.HORIZONTAL,
    Kind.INFINITIVE: Orientation.HORIZONTAL,
    Kind.NOUN: Orientation.CLAUSE,
    Kind.TIED: Orientation.CLAUSE,
    Kind.GERUND: Orientation.GERUND,
    Kind.PARTICIPLE: Orientation.BENT,
}
_FINITE = (Kind.MAIN, Kind.NOUN, Kind.TIED)
# The words that introduce an infinitive: "to", and "in order".
_ON_THE_SLANT = ((Action.AUXILIARY, "to"), (Action.MARKER, "in"))
_ON_A_HORIZONTAL = (Action.INDIRECT_OBJECT, Action.NOMINAL, Action.OBJECT, Action.DETACHED)


class _Placed(NamedTuple):
    """A word that has been placed, but whose dependents have not."""

    word: Word
    part: Part
    # The id that its dependents give as their parent. For an understood word, it is the id of that
    # word's own parent.
    id: int
    clause: Clause | None
    shares_auxiliaries: bool


def build(top: Word) -> tuple[Slot, list[Placement]]:
    """Return the slot of the main clauses, and the placement of each word."""
    builder, main = _Builder(), Slot()
    for word in sorted(top.children, key=by_position):
        builder.fill(main, word, Role.PREDICATE if word.is_verb else Role.DETACHED, 0)
    while builder.open:
        builder.place_dependents(builder.open.popleft())
    return main, sorted(builder.placements, key=attrgetter("id"))


def _is_shared(word: Word, verb: Part, clause: Clause) -> bool:
    """Tell whether a word depends on the first verb and follows the last: "wash and dry it"."""
    first, last = clause.predicate.heads[0], clause.predicate.heads[-1]
    return verb is first is not last and isinstance(last, Part) and word.position > last.position


def _has_slant(verb: Word, clause: Clause) -> bool:
    """An infinitive with no subject starts with "to" on a slant."""
    return clause.kind is Kind.INFINITIVE and not verb.child(Action.SUBJECT)


class _Builder:
    def __init__(self) -> None:
        self.placements: list[Placement] = []
        self.open: deque[_Placed] = deque()

    def fill(self, slot: Slot | None, first: Word, role: Role, parent: int) -> Slot:
        """Add a word and its conjuncts to a slot, or to a new one."""
        slot = slot or Slot()
        orientation = Orientation.HORIZONTAL
        if role is Role.MODIFIER and first.action not in _ON_A_HORIZONTAL:
            orientation = Orientation.DIAGONAL
        pending = [first]
        while pending:
            word = pending.pop()
            if word.is_verb:
                head: Part | Clause
                head, others = self._clause(word, clause_kinds.kind_of(word, role), parent)
            else:
                head = self._head(word, role, parent, orientation)
                others = word.all(Action.CONJUNCT) if word.children else []
            if others or word is not first:
                self._join(slot, word, first)
            slot.heads.append(head)
            pending += reversed(others)
        return slot

    def _clause(self, first: Word, kind: Kind, parent: int) -> tuple[Clause, list[Word]]:
        """Build a verb's clause. Also return its conjuncts that are clauses of their own."""
        clause, others, pending = Clause(kind), [], [first]
        role = Role.MODIFIER if kind is Kind.PARTICIPLE else Role.PREDICATE
        while pending:
            verb = pending.pop()
            if verb is not first and clause_kinds.is_separate_clause(verb, kind):
                others.append(verb)
                continue
            if verb is not first:
                self._join(clause.predicate, verb, first)
            clause.predicate.heads.append(
                self._head(verb, role, parent, _VERB_ORIENTATIONS[kind], clause)
            )
            pending += reversed(verb.all(Action.CONJUNCT))
        if kind in _FINITE and not first.child(Action.SUBJECT):
            you = kind is Kind.MAIN and clause_kinds.is_imperative(first)
            clause.subject = Slot([Part(0, 0, YOU if you else UNDERSTOOD, Orientation.HORIZONTAL)])
        return clause, others

    def _join(self, slot: Slot, word: Word, first: Word) -> None:
        """Put the conjunctions before a conjunct on the slot's dashed line."""
        for conjunction in word.all(Action.CONJUNCTION):
            if word is first and word.is_verb and "preconj" not in conjunction.label:
                continue
            word.children.remove(conjunction)
            part = self._leaf(conjunction, Role.CONJUNCTION, first.id, Orientation.DASHED)
            slot.conjunctions.setdefault(len(slot.heads), []).append(part)

    def _part(self, word: Word, role: Role, parent: int, orientation: Orientation) -> Part:
        if word.id:
            self.placements.append(Placement(word.id, word.form, role, parent, orientation))
        is_auxiliary = word.action is Action.AUXILIARY and orientation is not Orientation.DIAGONAL
        marks = word.is_relative, word.is_hyphenated, is_auxiliary
        return Part(word.id, word.position, word.form, orientation, *marks)

    def _leaf(self, word: Word, role: Role, parent: int, orientation: Orientation) -> Part:
        part = self._part(word, role, parent, orientation)
        for child in word.children:
            part.beside.append(self._part(child, Role.APPENDED, word.id, orientation))
        return part

    def _head(
        self, word: Word, role: Role, parent: int, way: Orientation, clause: Clause | None = None
    ) -> Part:
        if word.pos == "ADP" and word.child(Action.PREPOSITION_OBJECT) and not clause:
            way = Orientation.DIAGONAL
        part = self._part(word, role, parent, way)
        if word.children:
            is_first = clause and clause.kind in _FINITE and not clause.predicate.heads
            shares = bool(is_first and clause_kinds.shares_auxiliaries(word))
            self.open.append(_Placed(word, part, word.id or parent, clause, shares))
        return part

    def place_dependents(self, head: _Placed) -> None:
        for word in sorted(head.word.children, key=by_position):
            if word.action is not Action.CONJUNCT and not (
                head.clause and self._place_in_clause(word, head, head.clause)
            ):
                self._place_at_word(word, head)

    def _place_in_clause(self, word: Word, verb: _Placed, clause: Clause) -> bool:
        """Place the word if it has a role that only a verb's dependent can have. Say if it had."""
        action = word.action
        holder = clause if _is_shared(word, verb.part, clause) else verb.part
        if action is Action.SUBJECT:
            clause.subject = self.fill(clause.subject, word, Role.SUBJECT, verb.id)
        elif action is Action.OBJECT:
            holder.object = self.fill(holder.object, word, Role.OBJECT, verb.id)
        elif action is Action.COMPLEMENT:
            holder.complement = self.fill(holder.complement, word, Role.COMPLEMENT, verb.id)
        elif action is Action.DETACHED:
            clause.detached.append(self.fill(None, word, Role.DETACHED, 0))
        elif action is Action.EXPLETIVE and word.key != "as":
            part = self._leaf(word, Role.EXPLETIVE, verb.id, Orientation.HORIZONTAL)
            clause.detached.append(Slot([part]))
        elif action is Action.MARKER and clause.kind is Kind.TIED:
            clause.openers.append(self._leaf(word, Role.CONJUNCTION, verb.id, Orientation.DASHED))
        elif (action, word.key) in _ON_THE_SLANT and _has_slant(verb.word, clause):
            clause.openers.append(self._leaf(word, Role.APPENDED, verb.id, Orientation.DIAGONAL))
        elif action is Action.AUXILIARY and verb.shares_auxiliaries:
            clause.auxiliaries.append(
                self._leaf(word, Role.APPENDED, verb.id, Orientation.HORIZONTAL)
            )
        else:
            return False
        return True

    def _place_at_word(self, word: Word, head: _Placed) -> None:
        action, part = word.action, head.part
        if action in (Action.AUXILIARY, Action.BESIDE):
            way = part.orientation
            way = Orientation.HORIZONTAL if way is Orientation.CLAUSE else way
            part.beside.append(self._leaf(word, Role.APPENDED, head.id, way))
        elif action in (Action.MARKER, Action.EXPLETIVE):
            part.expletives.append(
                self._leaf(word, Role.EXPLETIVE, head.id, Orientation.HORIZONTAL)
            )
        elif action is Action.CONJUNCTION:
            part.expletives.append(self._leaf(word, Role.CONJUNCTION, head.id, Orientation.DASHED))
        elif action is Action.PREPOSITION_OBJECT or (
            action is Action.OBJECT and head.word.pos == "ADP"
        ):
            part.object = self.fill(part.object, word, Role.OBJECT, head.id)
        elif action is Action.APPOSITIVE or (
            word.is_verb and clause_kinds.is_appositive_clause(word)
        ):
            part.appositives.append(self.fill(None, word, Role.APPENDED, head.id))
        else:
            part.modifiers.append(self.fill(None, word, Role.MODIFIER, head.id))
