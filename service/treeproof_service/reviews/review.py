"""Reading one review. Only `preview` and `decided` read more of a large one than of a small."""

import math
from collections.abc import Sequence
from functools import cache

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof.review import harmonising, queue, views
from treeproof.review.groups import Heading
from treeproof.review.history import VERDICTS, History
from treeproof.review.progress import progress
from treeproof.review.sheets import Scores, Sheet
from treeproof_service.reviews.rescoring import Rescoring
from treeproof_store.errors import NotFoundError
from treeproof_store.reviews.decisions import Decisions
from treeproof_store.reviews.documents import GROUPS_A_PAGE, PHRASES_A_PAGE, Documents
from treeproof_store.reviews.store import Head, ReviewStore


class Review:
    def __init__(self, store: ReviewStore, head: Head, rescoring: Rescoring) -> None:
        assert head.contents
        self.head, self.contents = head, head.contents
        self.documents = Documents(store, head.id)
        self.decisions = Decisions(store.redis, head.id)
        self._store, self._rescoring = store, rescoring

    def progress(self) -> Json:
        return progress(self._store.tallies(self.head.id), self.contents["words"])

    def judged(self) -> Json:
        """How far its groups have come."""
        left, first = self.decisions.open_groups()
        return {"groups_judged": self.contents["groups"] - left, "first_open_group": first}

    def sentences(self, numbers: Sequence[int]) -> list[tuple[Sheet, History]]:
        sheets, histories = self.documents.sheets(numbers), self.decisions.histories(numbers)
        return [*zip(sheets, histories, strict=True)]

    def decided(self) -> tuple[list[tuple[Sheet, History]], dict[str, History]]:
        """Each sentence with a history, in order, and each group's, as they were at one moment."""
        sentences, groups = self.decisions.all()
        sheets = self.documents.sheets(sorted(sentences))
        return [(sheet, sentences[sheet.number]) for sheet in sheets], groups

    def rescored(self, sentences: Sequence[tuple[Sheet, History]]) -> dict[int, Scores]:
        return self._rescoring.scores(self.head, self.documents, sentences)

    def items(self, wanted: queue.Filter, after: int, before: int | None, limit: int) -> Json:
        positions = self.decisions.positions(wanted, after, before, limit)
        sentences = self.sentences([position.sentence for position in positions])
        items = [
            queue.describe(sheet, item, history)
            for position, (sheet, history) in zip(positions, sentences, strict=True)
            for item in sheet.items
            if item.rank == position.rank
        ]
        return {"total": self.decisions.count(wanted), "items": items, "progress": self.progress()}

    def sentence(self, number: int) -> Json:
        return views.sentence(*self.sentences([number])[0])

    def remarks(self, page: int) -> Json:
        found = {kind: self.documents.remarks(kind, page) for kind in ("problems", "warnings")}
        has_more = any(self.documents.remarks(kind, page + 1) for kind in found)
        return {**found, "more": has_more}

    def groups(self, page: int, around: str | None = None) -> Json:
        if around:
            page = math.ceil(self.documents.heading(around).rank / GROUPS_A_PAGE)
        headings = self.documents.headings(page)
        histories = self.decisions.histories(heading.id for heading in headings)
        shown = [*map(views.heading, headings, histories)]
        has_more = page * GROUPS_A_PAGE < self.contents["groups"]
        return {"groups": shown, "page": page, "more": has_more}

    def group(self, id: str, page: int) -> Json:
        heading, [history] = self.documents.heading(id), self.decisions.histories([id])
        shown = views.group(heading, self.documents.phrases(id, page), history)
        return shown | {"more": page * PHRASES_A_PAGE < heading.phrases}

    def preview(self, id: str, variant: str, phrase: int | None) -> harmonising.Preview:
        """For the whole group, it passes over each phrase that has another verdict of its own."""
        if self.contents["trees"] == "penn":
            raise InputError("Penn trees are not edited here. Give a verdict, and edit the file.")
        group, [history] = self.documents.group(id), self.decisions.histories([id])
        require_phrase(group.heading, phrase)
        others = {n for n, step in history.verdicts().items() if step.verdict != variant}
        agreeing = [each for each in group.phrases if each.number not in others]
        phrases = [group.phrases[phrase - 1]] if phrase else agreeing
        fetch = cache(lambda number: self.sentences([number])[0])
        side = VERDICTS.index(variant)
        return harmonising.preview(group.heading, phrases, side, fetch, self.contents["pos"])


def require_phrase(group: Heading, phrase: int | None) -> None:
    if phrase and phrase > group.phrases:
        raise NotFoundError(f"Group {group.id} has no phrase {phrase}, but 1 to {group.phrases}.")
