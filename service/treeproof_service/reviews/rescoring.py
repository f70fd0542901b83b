"""Scoring a review's sentences again after a change, with what scored them first."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from treeproof.errors import InputError
from treeproof.grammar.cross_validation import fold_of
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof.review.doubts import rescored
from treeproof.review.history import History, edited
from treeproof.review.settings import ReviewSettings
from treeproof.review.sheets import Scores, Sheet
from treeproof_service.backend.local.grammars import LocalGrammars
from treeproof_store.errors import NotFoundError
from treeproof_store.grammars.disk_cache import DiskCache, Download
from treeproof_store.reviews.documents import Documents
from treeproof_store.reviews.store import Head

# Those of a few audits. They are mapped files, so holding one costs little.
_OPEN_GRAMMARS = 12


class Rescoring:
    def __init__(self, grammars: LocalGrammars, disk_cache: DiskCache) -> None:
        self._grammars, self._disk_cache = grammars, disk_cache
        self._open: OrderedDict[str, GrammarVersion] = OrderedDict()
        self._lock = threading.Lock()

    def scores(
        self, head: Head, documents: Documents, sentences: Sequence[tuple[Sheet, History]]
    ) -> dict[int, Scores]:
        """By the number of each changed sentence. With no grammar left, there are none.

        An audit keeps its three folds. A sentence's fold follows from its words, which no decision
        changes, so it is always judged by a model that has never seen it.
        """
        assert head.contents
        settings, own = (
            ReviewSettings.from_json(head.manifest["settings"]),
            head.contents["grammars"],
        )
        is_audit = head.contents["mode"] == "audit"
        by_fold: defaultdict[int, list[tuple[Sheet, History]]] = defaultdict(list)
        for sheet, history in sentences:
            if history.revisions() and (own or settings.grammar):
                by_fold[fold_of(sheet.tree) if is_audit else 0].append((sheet, history))
        found: dict[int, Scores] = {}
        for fold, pairs in by_fold.items():
            if own:
                source = "the rest of the treebank" if is_audit else "the treebank"
                grammar = self._grammar(documents, own[fold])
                scorer: Scorer = GrammarScorer("review", grammar, settings.options, source=source)
            elif stored := self._stored(settings):
                scorer = stored
            else:
                continue
            sheets, trees = [sheet for sheet, _ in pairs], [edited(*pair) for pair in pairs]
            fresh = rescored(sheets, trees, scorer, is_audit=is_audit)
            found |= zip((sheet.number for sheet in sheets), fresh, strict=True)
        return found

    def _stored(self, settings: ReviewSettings) -> Scorer | None:
        """A decision is worth saving even where the grammar or its profile has been deleted."""
        for options in (settings.options, replace(settings.options, profile=None)):
            try:
                return self._grammars.scorer(str(settings.grammar), settings.version, options)
            except (InputError, NotFoundError):
                continue
        return None

    def _grammar(self, documents: Documents, blob: Json) -> GrammarVersion:
        digest = blob["digest"]
        with self._lock:
            grammar = self._open.pop(digest, None) or self._disk_cache.open_or_fetch(
                digest, lambda _: Download.of(documents.blob(blob))
            )
            self._open[digest] = grammar
            if len(self._open) > _OPEN_GRAMMARS:
                self._open.popitem(last=False)
        return grammar
