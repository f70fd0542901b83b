"""Choosing the shape for each part of a diagram."""

from dataclasses import replace

from treeproof.diagrams.drawing import shapes
from treeproof.diagrams.drawing.baseline import BAR_ABOVE, BAR_BELOW, GAP, Baseline, Hanger, tie
from treeproof.diagrams.drawing.figure import RUN, Figure, Point
from treeproof.diagrams.drawing.text_run import TextRun
from treeproof.diagrams.reading.words import UNDERSTOOD, YOU
from treeproof.diagrams.structure import Clause, Kind, Orientation, Part, Slot

# This is drawn in place of a conjunction or a "to" that the sentence leaves out.
_UNDERSTOOD = Part(0, 0, UNDERSTOOD, Orientation.HORIZONTAL)


def lay_out(main: Slot) -> Figure:
    heads = main.heads
    steps = {
        index: shapes.conjunctions_before(index, main.conjunctions) or [_UNDERSTOOD]
        for index in range(1, len(heads))
        if index in main.conjunctions or all(map(_is_complete_clause, heads[index - 1 : index + 1]))
    }
    if 0 in main.conjunctions:
        steps[1] = shapes.conjunctions_before(1, main.conjunctions)
    figures = [
        _clause(head, has_post=index + 1 in steps, is_tied=index in steps)
        if isinstance(head, Clause)
        else _own_line(Slot([head]))
        for index, head in enumerate(heads)
    ]
    return figures[0] if len(figures) == 1 and not steps else shapes.stack(figures, steps)


def _is_complete_clause(head: Part | Clause) -> bool:
    if not (isinstance(head, Clause) and head.subject):
        return False
    firsts = head.subject.heads[0], head.predicate.heads[0]
    return all(isinstance(first, Clause) or first.id or first.text == YOU for first in firsts)


def _clause(clause: Clause, x: float = 0, has_post: bool = False, is_tied: bool = False) -> Figure:
    line = Baseline(x, has_post)
    if clause.subject:
        _put(line, clause.subject, opens=clause.kind is Kind.INFINITIVE, closes=True)
        line.bar(below=BAR_BELOW)
    if clause.auxiliaries:
        first, *others = clause.auxiliaries
        line.word(replace(first, beside=first.beside + others), ())
    _put(line, clause.predicate, closes=bool(clause.object or clause.complement), is_verb=True)
    _put_objects(line, clause)
    figure = line.finish()
    if clause.detached:
        shapes.float_above(figure, [_own_line(slot) for slot in clause.detached], is_tied)
    return figure


def _own_line(slot: Slot, x: float = 0, has_post: bool = False) -> Figure:
    line = Baseline(x, has_post)
    if has_post:
        line.post(x + GAP)
    _put(line, slot)
    return line.finish()


def _put(
    line: Baseline, slot: Slot, opens: bool = True, closes: bool = False, is_verb: bool = False
) -> None:
    """Add a slot to a line. `closes` says that more will follow it on that line."""
    if len(slot.heads) == 1:
        _put_head(line, slot.heads[0], closes, is_verb)
    else:
        branches = [Baseline() for _ in slot.heads]
        for branch, head in zip(branches, slot.heads, strict=True):
            _put_head(branch, head, closes, is_verb)
        line.fork(shapes.fork(branches, slot.conjunctions, opens, closes), opens, closes, is_verb)
    if closes:
        line.extend()


def _put_head(line: Baseline, head: Part | Clause, closes: bool, is_verb: bool = False) -> None:
    if isinstance(head, Clause):
        line.pedestal(_phrase(head, has_post=True))
        return
    if head.orientation is Orientation.DIAGONAL:
        # A prepositional phrase in a slot, as in "old but in good condition".
        line.pedestal(_slanted_word(head, has_post=True))
        return
    line.word(head, _hangers(head), is_verb)
    for slot in head.appositives:
        _put_appositive(line, slot)
    _put_objects(line, head, closes)


def _put_appositive(line: Baseline, slot: Slot) -> None:
    head = slot.heads[0]
    if len(slot.heads) == 1 and isinstance(head, Part) and not _has_more_on_its_line(head):
        line.word(head, _hangers(head), brackets=True)
    else:
        line.bracket("(")
        _put(line, slot, closes=True)
        line.bracket(")")


def _has_more_on_its_line(part: Part) -> bool:
    return bool(part.appositives or part.object or part.complement)


def _put_objects(line: Baseline, holder: Part | Clause, closes: bool = False) -> None:
    if holder.object:
        line.bar()
        _put(line, holder.object, closes=closes or bool(holder.complement))
    if holder.complement:
        line.bar(lean=BAR_ABOVE * RUN)
        _put(line, holder.complement, closes=closes)


def _phrase(clause: Clause, has_post: bool = False) -> Figure:
    if clause.kind is not Kind.INFINITIVE or (has_post and clause.subject):
        return _clause(clause, has_post=has_post)
    openers = clause.openers or ([] if clause.subject else [_UNDERSTOOD])
    return shapes.slant(TextRun(openers), body=_clause(clause, GAP, has_post), hangs=not has_post)


def _hangers(part: Part) -> list[Hanger]:
    """Return the modifiers in sentence order, but with the clauses last, since they reach far."""
    slots = sorted(part.modifiers, key=lambda slot: isinstance(slot.heads[0], Clause))
    return [_hanger(slot) for slot in slots]


def _hanger(slot: Slot) -> Hanger:
    if len(slot.heads) == 1:
        return _modifier(slot.heads[0])
    if all(isinstance(h, Part) and h.orientation is Orientation.HORIZONTAL for h in slot.heads):
        return Hanger(shapes.slant(TextRun([]), body=_own_line(slot)))
    hangers = [_modifier(head) for head in slot.heads]
    is_dashed = all(hanger.clause for hanger in hangers)
    return Hanger(shapes.linked([*map(_with_clause, hangers)], slot.conjunctions, is_dashed))


def _with_clause(hanger: Hanger) -> Figure:
    """Return the hanger's figure, with its clause, if it has one, tied as close as possible."""
    if hanger.clause:
        tie(hanger.figure, 0, hanger)
    return hanger.figure


def _modifier(head: Part | Clause) -> Hanger:
    if isinstance(head, Part):
        if head.orientation is Orientation.DIAGONAL:
            return Hanger(_slanted_word(head))
        return Hanger(shapes.slant(TextRun([]), body=_own_line(Slot([head]))))
    if head.kind is Kind.PARTICIPLE:
        return Hanger(shapes.bend(_clause(head)))
    if head.kind is Kind.INFINITIVE:
        return Hanger(_phrase(head))
    figure, foot = shapes.head_of_tie(TextRun(head.openers))
    return Hanger(figure, _clause(head, is_tied=True), foot)


def _slanted_word(part: Part, has_post: bool = False) -> Figure:
    branches = [_branch(slot) for slot in part.modifiers]
    for slot in part.appositives:
        line = Baseline(GAP)
        _put_appositive(line, slot)
        branches.append(shapes.slant(TextRun([]), body=line.finish()))
    body = _own_line(part.object, GAP, has_post) if part.object else None
    figure = shapes.slant(TextRun([part, *part.expletives]), branches, body)
    if part.is_relative:
        figure.pronoun = Point(0, 0)
    return figure


def _branch(slot: Slot) -> Figure:
    figure = _with_clause(_hanger(slot))
    if figure.span:
        figure.line(0, 0, figure.span, 0)
    return figure
