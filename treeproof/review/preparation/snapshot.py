"""Everything that a review starts with. The service stores it, and `--format html` writes it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

from treeproof.audit.sentences import Located
from treeproof.consistency import groups as found_groups
from treeproof.json_objects import Json
from treeproof.methods.estimate import Estimate
from treeproof.review import progress, queue
from treeproof.review.stored.groups import Group, Locate
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import Item, StoredSentence
from treeproof.trees.scheme import Scheme

_OFFERED_VALUES = 1000


@dataclass
class Snapshot:
    mode: str
    # "dependency" or "penn".
    trees: str = "dependency"
    # The copies of each sentence. Sentences count from 1.
    copies: list[list[Located]] = field(default_factory=list)
    sentence_count: int = 0
    word_count: int = 0
    # The column of tags that was used for scoring and grouping.
    pos: str = "upos"
    # Of the parser, if the scores rest on one. Edited sentences are scored with it too.
    estimate: Estimate | None = None
    # The labels and tags to choose from.
    scheme: Scheme = field(default_factory=lambda: Scheme("upos"))
    # Only the sentences that an item or a group points to, by number.
    sentences: dict[int, StoredSentence] = field(default_factory=dict)
    items: list[tuple[StoredSentence, Item]] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    # If two files were compared as two annotators: how many sentences they share and differ in.
    annotators: Json | None = None
    # The tallies of the words that are not in the queue.
    unlisted: progress.Tallies = field(default_factory=Counter)
    problems: list[Json] = field(default_factory=list)
    warnings: list[Json] = field(default_factory=list)
    # The number of each sentence, by the file and the line at which a copy of it starts.
    _numbers: dict[tuple[str | None, int | None], int] = field(default_factory=dict)

    def set_sentences(self, copies: Iterable[list[Located]]) -> None:
        self.copies = list(copies)
        for number, each in enumerate(self.copies, 1):
            self._numbers |= {(file, copy.line): number for file, copy in each}
        trees = [copy for _, copy in chain(*self.copies)]
        self.scheme.add(trees)
        self.sentence_count, self.word_count = len(trees), sum(map(len, trees))

    def sentence(self, number: int) -> StoredSentence:
        if number not in self.sentences:
            self.sentences[number] = StoredSentence.of(number, self.copies[number - 1])
        return self.sentences[number]

    def sentence_at(self, file: str | None, line: int | None) -> StoredSentence:
        return self.sentence(self._numbers[file, line])

    def enqueue(self, sentence: StoredSentence, word: int) -> None:
        """Add a word to the end of the queue, unless a copy of its sentence has put it there."""
        if all(item.word != word for item in sentence.items):
            sentence.items.append(Item(len(self.items) + 1, word))
            self.items.append((sentence, sentence.items[-1]))

    def add_groups(self, found: Sequence[found_groups.Group], locate: Locate | None = None) -> None:
        def in_own_sentence(place: found_groups.Place) -> tuple[int, Sequence[str]]:
            sentence = self.sentence_at(place.file, place.line)
            return sentence.number, sentence.tree.forms

        self.groups = [
            Group.of(each, n, locate or in_own_sentence, bool(self.annotators))
            for n, each in enumerate(found, 1)
        ]
        known = {group.id for group in found}
        for finding in chain(*(sentence.scores.findings for sentence in self.sentences.values())):
            finding.groups = [id for id in finding.groups if id in known]

    def tallies(self) -> progress.Tallies:
        tallies = self.unlisted.copy()
        for sentence in self.sentences.values():
            tallies.update(progress.tally(sentence, History()))
        return tallies

    def contents(self) -> Json:
        """Return what a list of reviews says about this one."""
        return {
            "mode": self.mode,
            "trees": self.trees,
            "sentences": self.sentence_count,
            "words": self.word_count,
            "pos": self.pos,
            "last_rank": len(self.items),
            "groups": len(self.groups),
            "skipped": len(self.problems),
            "warnings": len(self.warnings),
            **({"estimate": self.estimate.token} if self.estimate else {}),
            **({"annotators": self.annotators} if self.annotators else {}),
        }

    def options(self) -> Json:
        """Return the labels, tags and features on offer, and the values of each filter."""
        texts = {group.summary.id: group.summary.text for group in self.groups}
        cells = Counter(cell for copies in self.copies for cell in copies[0].sentence.feats)
        features = {each for cell in cells for each in cell.split("|")} - {"_", ""}
        xpos = {tag for copies in self.copies for tag in copies[0].sentence.xpos} - {"_"}
        return {
            "xpos": sorted(xpos)[:_OFFERED_VALUES],
            "features": sorted(features, key=str.lower)[:_OFFERED_VALUES],
            "labels": [label for label, _ in self.scheme.labels.most_common()],
            "tags": [tag for tag, _ in self.scheme.tags.most_common() if tag != "_"],
            "filters": queue.filter_values(self.items, texts),
        }


def title_of(files: Sequence[str]) -> str:
    return files[0].rpartition("/")[2] + f" and {len(files) - 1:,} more" * (len(files) > 1)
