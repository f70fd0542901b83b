"""How sure we are that a source word and a target word translate each other."""

import heapq
from collections import Counter
from collections.abc import Set

from treeproof.errors import InputError, Remark
from treeproof.formats.alignments import Alignment, AlignmentReader, Link

# A source word and a target word, counted from 0, and a weight from 1 to 3.
WeightedLink = tuple[int, int, int]

SUREST = 3
# A word keeps at most this many links. More are an aligner's mistake, and they are costly, since
# each pair of links makes an arc.
MOST_LINKS = 8
# With fewer links than this, no warning about the alignment files is given.
_ENOUGH_TO_TELL = 10
_NEIGHBOURS = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))


def grow_diag_final_and(forward: Set[Link], reverse: Set[Link]) -> set[Link]:
    """Koehn's heuristic: start from the links of both directions, and add some of either."""
    links = {*(forward & reverse)}
    spare = {*(forward ^ reverse)}
    sources, targets = {source for source, _ in links}, {target for _, target in links}

    def add(link: Link) -> None:
        links.add(link)
        sources.add(link[0])
        targets.add(link[1])

    # Each sweep visits the links in sorted order. A link that is added behind the current one waits
    # for the next sweep.
    waiting = [(0, link) for link in sorted(links)]
    while waiting and spare:
        sweep, link = heapq.heappop(waiting)
        for down, right in _NEIGHBOURS:
            near = link[0] + down, link[1] + right
            if near in spare and not (near[0] in sources and near[1] in targets):
                add(near)
                heapq.heappush(waiting, (sweep + (near < link), near))
    for link in (*sorted(forward - links), *sorted(reverse - links)):
        if link[0] not in sources and link[1] not in targets:
            add(link)
    return links


def weigh(forward: Alignment, reverse: Alignment, weighted: bool = True) -> list[WeightedLink]:
    """Weigh each link by how many contain it: the two directions and their combination.

    A link that is only marked as possible weighs 1. Without `weighted`, only the links on which
    both directions agree are kept.
    """
    if not weighted:
        return _limited(dict.fromkeys(forward.sure & reverse.sure, SUREST))
    combined = grow_diag_final_and(forward.sure, reverse.sure)
    counts = Counter((*forward.sure, *reverse.sure, *combined))
    return _limited({**dict.fromkeys(forward.possible | reverse.possible, 1), **counts})


def _limited(weights: dict[Link, int]) -> list[WeightedLink]:
    kept = []
    of_source: dict[int, int] = {}
    of_target: dict[int, int] = {}
    for source, target in sorted(weights, key=lambda link: (-weights[link], link)):
        counts = of_source.get(source, 0), of_target.get(target, 0)
        if max(counts) < MOST_LINKS:
            of_source[source], of_target[target] = counts[0] + 1, counts[1] + 1
            kept.append((source, target, weights[source, target]))
    return sorted(kept)


class DirectionCheck:
    """Checks, from all their links, that the two alignment files have the stated directions."""

    def __init__(self) -> None:
        self._links = self._agreed = self._agreed_if_swapped = 0
        # In each file: the links that share a source word, and those that share a target word.
        self._shared = {"forward": [0, 0], "reverse": [0, 0]}

    def note(self, forward: Set[Link], reverse: Set[Link]) -> None:
        self._links += min(len(forward), len(reverse))
        self._agreed += len(forward & reverse)
        self._agreed_if_swapped += len(forward & {link[::-1] for link in reverse})
        for shared, links in zip(self._shared.values(), (forward, reverse), strict=True):
            for side in (0, 1):
                shared[side] += len(links) - len({link[side] for link in links})

    def check(self, forward: AlignmentReader, reverse: AlignmentReader) -> list[Remark]:
        if self._agreed_if_swapped > 1.2 * self._agreed + 1:
            raise InputError(
                "The two alignments agree better with one of them turned round, so its directions "
                "seem swapped: target-source, where source-target is expected. It is usually this "
                f"one. {reverse.swapped_remedy()}",
                file=reverse.file,
            )
        if self._links >= _ENOUGH_TO_TELL and 4 * self._agreed < self._links:
            message = (
                f"The two alignments agree on only {self._agreed / self._links:.0%} of their "
                "links. Check that both are of these sentences, line for line."
            )
            return [Remark(message, file=reverse.file, code="unrelated_alignments")]
        ahead, back = self._shared.values()
        if ahead[0] == back[1] == 0 and ahead[1] + back[0] >= _ENOUGH_TO_TELL:
            message = (
                "The forward and reverse files seem swapped: here each source word has one link "
                "at most, as in a reverse file. Both weigh the same, so this hardly matters."
            )
            return [Remark(message, file=forward.file, code="swapped_alignments")]
        return []
