"""Cutting a diagram that is nested too deeply to read, or to lay out, into numbered pieces."""

from collections import deque
from collections.abc import Iterator

from treeproof.diagrams.structure import Clause, Orientation, Part, Slot

DEEPEST = 40


def cut_deep_slots(main: Slot) -> int:
    """Make each piece one more head of `main`, and return the number of pieces."""
    pieces = 0
    pending = deque((head, 1) for head in main.heads)
    while pending:
        head, depth = pending.popleft()
        for slot, hangs in _slots(head):
            if depth < DEEPEST or (isinstance(head, Clause) and slot is head.predicate):
                pending.extend((each, depth + 1) for each in slot.heads)
                continue
            pieces += 1
            mark, piece = (Part(0, 0, f"[{pieces}]", Orientation.HORIZONTAL) for _ in range(2))
            (piece.modifiers if hangs else piece.appositives).append(
                Slot(slot.heads, slot.conjunctions)
            )
            slot.heads, slot.conjunctions = [mark], {}
            main.heads.append(piece)
            pending.append((piece, 1))
    return pieces


def _slots(head: Part | Clause) -> Iterator[tuple[Slot, bool]]:
    """Yield each slot of this head, and whether it hangs under the line."""
    if isinstance(head, Part):
        yield from ((slot, True) for slot in head.modifiers)
        others: list[Slot | None] = [*head.appositives]
    else:
        others = [head.subject, head.predicate, *head.detached]
    yield from ((slot, False) for slot in (*others, head.object, head.complement) if slot)
