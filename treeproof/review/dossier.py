"""All that a review starts with. The service stores it, and `--format html` writes it out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

from treeproof.audit.sentences import Located
from treeproof.consistency import groups as found_groups
from treeproof.json_objects import Json
from treeproof.review import progress, queue
from treeproof.review.groups import Find, Group
from treeproof.review.history import History
from treeproof.review.sheets import Item, Sheet
from treeproof.trees.scheme import Scheme

# The filter offers those with the most items. An item links to its own in any case.
_OFFERED_GROUPS = 100


@dataclass
class Dossier:
    mode: str
    # "dependency" or "penn".
    trees: str = "dependency"
    # The copies of each sentence. Sentences count from 1.
    copies: list[list[Located]] = field(default_factory=list)
    sentences: int = 0
    words: int = 0
    # The column of tags by which it was scored and grouped.
    pos: str = "upos"
    # The labels and tags to choose from.
    scheme: Scheme = field(default_factory=lambda: Scheme("upos"))
    # Only of the sentences that an item or a group points to.
    sheets: dict[int, Sheet] = field(default_factory=dict)
    items: list[tuple[Sheet, Item]] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    unlisted: progress.Tallies = field(default_factory=Counter)
    problems: list[Json] = field(default_factory=list)
    warnings: list[Json] = field(default_factory=list)
    # By the file and the line at which it starts.
    _numbers: dict[tuple[str | None, int | None], int] = field(default_factory=dict)

    def hold(self, copies: Iterable[list[Located]]) -> None:
        self.copies = list(copies)
        for number, each in enumerate(self.copies, 1):
            self._numbers |= {(file, sentence.line): number for file, sentence in each}
        trees = [sentence for _, sentence in chain(*self.copies)]
        self.scheme.add(trees)
        self.sentences, self.words = len(trees), sum(map(len, trees))

    def sheet(self, number: int) -> Sheet:
        if number not in self.sheets:
            self.sheets[number] = Sheet.of(number, self.copies[number - 1])
        return self.sheets[number]

    def sheet_at(self, file: str | None, line: int | None) -> Sheet:
        return self.sheet(self._numbers[file, line])

    def enqueue(self, sheet: Sheet, word: int) -> None:
        """The most suspect first. A word of a repeated sentence has one place."""
        if all(item.word != word for item in sheet.items):
            sheet.items.append(Item(len(self.items) + 1, word))
            self.items.append((sheet, sheet.items[-1]))

    def add_groups(self, found: Sequence[found_groups.Group], find: Find | None = None) -> None:
        def in_a_sheet(place: found_groups.Place) -> tuple[int, Sequence[str]]:
            sheet = self.sheet_at(place.file, place.line)
            return sheet.number, sheet.tree.forms

        self.groups = [Group.of(each, n, find or in_a_sheet) for n, each in enumerate(found, 1)]
        known = {group.id for group in found}
        for doubt in chain(*(sheet.scores.doubts for sheet in self.sheets.values())):
            doubt.groups = [id for id in doubt.groups if id in known]

    def tallies(self) -> progress.Tallies:
        tallies = self.unlisted.copy()
        for sheet in self.sheets.values():
            tallies.update(progress.tally(sheet, History()))
        return tallies

    def contents(self) -> Json:
        """What a list of reviews says of it."""
        return {
            "mode": self.mode,
            "trees": self.trees,
            "sentences": self.sentences,
            "words": self.words,
            "pos": self.pos,
            "groups": len(self.groups),
            "skipped": len(self.problems),
            "warnings": len(self.warnings),
        }

    def choices(self) -> Json:
        """The labels and tags that a word may be given, and the values of each filter."""
        lines = [queue.describe(sheet, item, History()) for sheet, item in self.items]
        labels, changes = (
            Counter(line[key] for line in lines if key in line) for key in ("deprel", "change")
        )
        named = Counter(id for line in lines for id in line.get("groups", ()))
        texts = {group.heading.id: group.heading.text for group in self.groups}
        return {
            "labels": [label for label, _ in self.scheme.labels.most_common()],
            "tags": [tag for tag, _ in self.scheme.tags.most_common() if tag != "_"],
            "filters": {
                "label": [{"value": v, "items": n} for v, n in labels.most_common()],
                "change": [{"value": v, "items": n} for v, n in changes.most_common()],
                "group": [
                    {"value": id, "items": n, "text": texts[id]}
                    for id, n in named.most_common(_OFFERED_GROUPS)
                ],
            },
        }


def title_of(files: Sequence[str]) -> str:
    return files[0].rpartition("/")[2] + f" and {len(files) - 1:,} more" * (len(files) > 1)
