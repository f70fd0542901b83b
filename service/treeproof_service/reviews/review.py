"""Reading one review. Only `decided` reads all of it. Groups are read whole, a page at a time."""

import math
from collections.abc import Sequence
from functools import cache

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof.review import queue, views
from treeproof.review.editing.preview import Preview, preview_variant
from treeproof.review.editing.regrouping import regrouped
from treeproof.review.progress import progress
from treeproof.review.stored.groups import Group, GroupSummary, instances_of
from treeproof.review.stored.history import VERDICTS, History, edited
from treeproof.review.stored.sentences import Scores, StoredSentence
from treeproof.trees.tree import Tree
from treeproof_service.reviews.rescoring import Rescorer
from treeproof_store.errors import NotFoundError
from treeproof_store.reviews.claims import Claims
from treeproof_store.reviews.decisions import Decisions
from treeproof_store.reviews.documents import GROUPS_PER_PAGE, Documents
from treeproof_store.reviews.store import ReviewHeader, ReviewStore

_PHRASES_PER_PAGE = 10


class Review:
    def __init__(self, store: ReviewStore, header: ReviewHeader, rescorer: Rescorer) -> None:
        assert header.contents
        self.header, self.contents = header, header.contents
        self.documents = Documents(store, header.id)
        self.decisions = Decisions(store.redis, header.id)
        self.claims = Claims(store.redis, header.id)
        self._store, self._rescorer = store, rescorer

    def progress(self) -> Json:
        return progress(self._store.tallies(self.header.id), self.contents["words"])

    def judged(self) -> Json:
        """Return how many groups have a verdict, and the first one that has none."""
        left, first = self.decisions.open_groups()
        return {"groups_judged": self.contents["groups"] - left, "first_open_group": first}

    def sentences(self, numbers: Sequence[int]) -> list[tuple[StoredSentence, History]]:
        # The history comes first, so that its version is stale if a round replaces the sentence.
        histories, sentences = self.decisions.histories(numbers), self.documents.sentences(numbers)
        return [*zip(sentences, histories, strict=True)]

    def decided(self) -> tuple[list[tuple[StoredSentence, History]], dict[str, History]]:
        """Return the sentences and the groups that have a history, all read at the same moment."""
        histories, groups = self.decisions.all()
        sentences = self.documents.sentences(sorted(histories))
        return [(sentence, histories[sentence.number]) for sentence in sentences], groups

    def rescored(self, sentences: Sequence[tuple[StoredSentence, History]]) -> dict[int, Scores]:
        return self._rescorer.scores(self.header, sentences)

    def items(self, wanted: queue.Filter, after: int, before: int | None, limit: int) -> Json:
        positions = self.decisions.positions(wanted, after, before, limit)
        sentences = self.sentences([position.sentence for position in positions])
        items = [
            queue.describe(sentence, item, history)
            for position, (sentence, history) in zip(positions, sentences, strict=True)
            for item in sentence.items
            if item.rank == position.rank
        ]
        return {"total": self.decisions.count(wanted), "items": items, "progress": self.progress()}

    def sentence(self, number: int) -> Json:
        return views.describe_sentence(*self.sentences([number])[0])

    def remarks(self, page: int) -> Json:
        found = {kind: self.documents.remarks(kind, page) for kind in ("problems", "warnings")}
        has_more = any(self.documents.remarks(kind, page + 1) for kind in found)
        return {**found, "more": has_more}

    def groups(self, page: int, around: str | None = None) -> Json:
        if around:
            page = math.ceil(self.documents.summary(around).rank / GROUPS_PER_PAGE)
        shown = self.headings(self.documents.summaries(page))
        has_more = page * GROUPS_PER_PAGE < self.contents["groups"]
        return {"groups": shown, "page": page, "more": has_more}

    def headings(self, summaries: Sequence[GroupSummary]) -> list[Json]:
        ids = [summary.id for summary in summaries]
        groups = self._as_they_are_now(self.documents.groups(ids))
        return [*map(views.describe_summary, groups, self.decisions.histories(ids))]

    def group(self, id: str, page: int, instances: int) -> Json:
        group, history = self._group(id)
        end = page * _PHRASES_PER_PAGE
        shown = views.describe_group(group, history, slice(end - _PHRASES_PER_PAGE, end), instances)
        return shown | {"more": end < len(group.phrases)}

    def preview(self, id: str, variant: str, phrase: int | None) -> Preview:
        """For a whole group, leave out the phrases that have a different verdict of their own."""
        if self.contents["trees"] == "penn":
            raise InputError("Penn trees are not edited here. Give a verdict, and edit the file.")
        group, history = self._group(id)
        require_phrase(group.summary, phrase)
        others = {n for n, step in history.verdicts().items() if step.verdict != variant}
        agreeing = [each for each in group.phrases if each.number not in others]
        phrases = [group.phrases[phrase - 1]] if phrase else agreeing
        fetch = cache(lambda number: self.sentences([number])[0])
        side, applied = VERDICTS.index(variant), {step.id for step in history.applications()}
        return preview_variant(group.summary, phrases, side, fetch, self.contents["pos"], applied)

    def _group(self, id: str) -> tuple[Group, History]:
        [group] = self._as_they_are_now([self.documents.group(id)])
        return group, self.decisions.histories([id])[0]

    def _as_they_are_now(self, groups: Sequence[Group]) -> list[Group]:
        numbers = [*{i.sentence for each in groups for i in instances_of(each) if i.sentence}]
        histories = zip(numbers, self.decisions.histories(numbers), strict=True)
        changed = {number: history for number, history in histories if history.revisions()}
        trees: dict[int | None, tuple[Tree, Tree]] = {
            each.number: (each.tree, edited(each, changed[each.number]))
            for each in self.documents.sentences(changed)
        }
        return [regrouped(group, trees, self.contents["pos"]) for group in groups]


def require_phrase(group: GroupSummary, phrase: int | None) -> None:
    if phrase and phrase > group.phrases:
        raise NotFoundError(f"Group {group.id} has no phrase {phrase}, but 1 to {group.phrases}.")
