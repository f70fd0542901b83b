"""The textbook's shapes, put together from figures that are finished."""

from collections.abc import Mapping, Sequence

from treeproof.diagrams.drawing.baseline import BAR_BELOW, GAP, PAD, Baseline
from treeproof.diagrams.drawing.figure import COS, RUN, SIN, SLANT, Figure, Point
from treeproof.diagrams.drawing.text_run import HEIGHT, LIFT, TextRun
from treeproof.diagrams.structure import Orientation, Part

Conjunctions = Mapping[int, list[Part]]

# The space along a slant before its word, which must clear the line above, and after its word.
_LEAD, _TAIL = 16, 7
_SHORTEST_SLANT = 46
_OVERSHOOT = 7
_HOOK = 21
_FORK_DEPTH = 26
_LEAST_BETWEEN_BRANCHES = 40
_LINK_DEPTH = 25
_BETWEEN_CLAUSES = 34


def slant(
    words: TextRun, branches: Sequence[Figure] = (), body: Figure | None = None, hangs: bool = True
) -> Figure:
    """Draw words on a slant, with their modifiers branching off and a horizontal at its foot."""
    figure = Figure()
    length = _write_slanted(figure, words)
    for branch in branches:
        is_last = branch is branches[-1] and not body
        hook = _HOOK if is_last else max(_HOOK, (branch.last_slant + LIFT) * SIN)
        x, y = length * COS, length * SIN
        figure.line(x, y, x - hook * SIN, y + hook * COS)
        figure.add(branch, x - hook * SIN, y + hook * COS)
        if branch is not branches[-1] or (body and (body.first_slant < 0 or body.post)):
            length = (figure.bottom + GAP) / SIN
        elif body:
            length += 2 * PAD
    if body:
        if hangs:
            length = max(length, (BAR_BELOW + LIFT - body.top) / SIN)
        figure.add_with_pronoun(body, length * COS, length * SIN)
        figure.post = body.post and body.post.moved(length * COS, length * SIN)
    if body or branches:
        length += _OVERSHOOT
    figure.line(0, 0, length * COS, length * SIN)
    return figure


def bend(body: Figure) -> Figure:
    """Draw a participle's slant, which turns into its horizontal."""
    figure, depth = Figure(), BAR_BELOW + GAP - body.top
    figure.line(0, 0, depth * RUN, depth)
    figure.add(body, depth * RUN, depth)
    return figure


def head_of_tie(words: TextRun) -> tuple[Figure, float]:
    """Write the conjunction of a dashed line that is drawn later. Also return its depth."""
    figure = Figure()
    return figure, _write_slanted(figure, words) * SIN


def _write_slanted(figure: Figure, words: TextRun) -> float:
    words.write_at(SLANT, figure, _LEAD * COS, _LEAD * SIN)
    return max(_SHORTEST_SLANT, _LEAD + words.width + _TAIL)


def linked(hangers: Sequence[Figure], conjunctions: Conjunctions, is_dashed: bool) -> Figure:
    """Draw conjoined modifiers, with a dashed line from each slant to the next."""
    figure, x, shift = Figure(), 0.0, _LINK_DEPTH * RUN
    for index, hanger in enumerate(hangers):
        if index:
            words = TextRun(conjunctions_before(index, conjunctions))
            previous = x
            clear = min(figure.right - shift - hanger.left, figure.last_slant - hanger.first_slant)
            x = max(clear + GAP, previous + words.width + shift + 2 * GAP)
            figure.line(previous + shift, _LINK_DEPTH, x + shift, _LINK_DEPTH, is_dashed=True)
            words.write(figure, (previous + shift + x - words.width) / 2 + LIFT, _LINK_DEPTH)
        figure.line(x, 0, x + shift, _LINK_DEPTH, is_dashed)
        figure.add(hanger, x + shift, _LINK_DEPTH)
    figure.span = x
    return figure


def conjunctions_before(index: int, conjunctions: Conjunctions) -> list[Part]:
    """The "both" before the first conjunct is written with the "and" after it."""
    first, own = conjunctions.get(0) if index == 1 else None, conjunctions.get(index, [])
    if first and own:
        return [*first, Part(0, own[0].position - 0.5, "…", Orientation.DASHED), *own]
    return first or own


def fork(
    lines: Sequence[Baseline], conjunctions: Conjunctions, opens: bool, closes: bool
) -> Figure:
    """Draw branches that part at the origin, or meet at the right edge, or both."""
    branches = [line.finish() for line in lines]
    labels = [TextRun(conjunctions_before(index, conjunctions)) for index in range(1, len(lines))]
    levels = [0.0]
    for upper, lower, words in zip(branches, branches[1:], labels, strict=False):
        clear = max(upper.bottom + GAP - lower.top, words.width + 2 * GAP)
        levels.append(levels[-1] + max(clear, _LEAST_BETWEEN_BRANCHES))
    # A branch that is nearly level with the stem would look crooked.
    middle = min(levels, key=lambda level: abs(level - levels[-1] / 2))
    middle = middle if abs(middle - levels[-1] / 2) < HEIGHT else levels[-1] / 2
    depth = _FORK_DEPTH + levels[-1] / 20
    levels = [level - middle for level in levels]
    room = HEIGHT + GAP if conjunctions else 0
    left = depth if opens else 0
    starts = [left + (room if opens else 0) - branch.left for branch in branches]
    right = max(x + branch.right for x, branch in zip(starts, branches, strict=True))
    right += 0 if opens else room
    figure = Figure()
    for line, branch, x, y in zip(lines, branches, starts, levels, strict=True):
        figure.add(branch, x, y)
        if opens:
            figure.line(0, 0, left, y)
            figure.line(left, y, x, y)
        if closes:
            figure.line(x + line.end, y, right, y)
            figure.line(right, y, right + depth, 0)
    x = left if opens else right
    figure.line(x, levels[0], x, levels[-1], is_dashed=True)
    for upper_y, lower_y, words in zip(levels, levels[1:], labels, strict=False):
        foot = (upper_y + lower_y + words.width) / 2
        words.write_at(-90, figure, x + HEIGHT + 1 if opens else x, foot)
    first = branches[0]
    figure.verb = first.verb and first.verb.moved(starts[0], levels[0])
    figure.pronoun = first.pronoun and first.pronoun.moved(starts[0], levels[0])
    return figure


def float_above(clause: Figure, lines: Sequence[Figure], is_tied: bool) -> None:
    """Put detached lines above a clause, clear of any dashed line that comes down to it."""
    row = Figure()
    for line in lines:
        row.add(line, row.right + (2 * PAD if row.figures else 0) - line.left, -line.bottom)
    y = clause.top - 2 * GAP
    arrival = clause.pronoun or clause.verb
    is_in_the_way = is_tied and arrival and row.last_slant - y * RUN + GAP > arrival.across
    clause.add(row, arrival.x + PAD if arrival and is_in_the_way else 0, y)


def stack(clauses: Sequence[Figure], steps: Mapping[int, list[Part]]) -> Figure:
    """Put clauses one under another. Those in `steps` get a dashed step from the one before."""
    figure, post = Figure(), None
    for index, clause in enumerate(clauses):
        x, y = 0.0, figure.bottom + _BETWEEN_CLAUSES - clause.top if index else 0
        if index in steps and post and clause.verb:
            x, y = _step(figure, post, clause, TextRun(steps[index]))
        elif index in steps:
            words = TextRun(steps[index])
            words.write(figure, PAD, level := figure.bottom + _BETWEEN_CLAUSES)
            figure.line(0, level, words.width + 2 * PAD, level, is_dashed=True)
            y += _BETWEEN_CLAUSES
        figure.add(clause, x, y)
        post = clause.post and clause.post.moved(x, y)
    return figure


def _step(figure: Figure, post: Point, clause: Figure, words: TextRun) -> tuple[float, float]:
    """Draw the step from one verb to the next, and return where the next clause belongs."""
    assert clause.verb
    tread, level = words.width + 2 * PAD, figure.bottom + _BETWEEN_CLAUSES
    x = 0 if abs(clause.verb.x - post.x) >= tread else post.x + tread - clause.verb.x
    y = level + 2 * GAP - clause.top
    verb = clause.verb.moved(x, y)
    figure.line(*post, post.x, level, is_dashed=True)
    figure.line(post.x, level, verb.x, level, is_dashed=True)
    figure.line(verb.x, level, *verb, is_dashed=True)
    words.write(figure, (post.x + verb.x - words.width) / 2, level)
    return x, y
