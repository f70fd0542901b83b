"""Scoring a review's sentences again after a change, with the review's grammar."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from treeproof.errors import InputError, MissingExtraError
from treeproof.grammar.cross_validation import fold_of
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.methods.registry import METHODS
from treeproof.review.findings import rescored
from treeproof.review.settings import ReviewSettings
from treeproof.review.stored.history import History, edited
from treeproof.review.stored.sentences import Scores, StoredSentence
from treeproof_service.backend.local.grammars import LocalGrammars
from treeproof_store.errors import NotFoundError
from treeproof_store.grammars.disk_cache import DiskCache, Download
from treeproof_store.reviews.grammars import fetch
from treeproof_store.reviews.store import ReviewHeader, ReviewStore

# Enough for a few audits. The grammars are memory-mapped, so holding one open costs little.
_OPEN_GRAMMARS = 12


class Rescorer:
    def __init__(
        self,
        store: ReviewStore,
        grammars: LocalGrammars,
        disk_cache: DiskCache,
        before_slow_work: Callable[[], None],
    ) -> None:
        self._before_slow_work = before_slow_work
        self._store, self._grammars, self._disk_cache = store, grammars, disk_cache
        self._open: OrderedDict[str, GrammarVersion] = OrderedDict()
        self._lock = threading.Lock()

    def scores(
        self,
        header: ReviewHeader,
        sentences: Sequence[tuple[StoredSentence, History]],
    ) -> dict[int, Scores]:
        """Return the new scores of the changed sentences by number, if the grammar still exists.

        An audit keeps the grammars of its three folds. A sentence's fold depends only on its words,
        which no decision changes, so it is always scored by a model that was not trained on it.
        """
        assert header.contents
        settings, own = (
            ReviewSettings.from_json(header.manifest["settings"]),
            header.contents["grammars"],
        )
        # A profile has its own estimate, if it has any.
        estimate = None if settings.profile else header.contents.get("estimate")
        options = replace(settings.options, estimate=estimate)
        is_audit = header.contents["mode"] == "audit"
        by_fold: defaultdict[int, list[tuple[StoredSentence, History]]] = defaultdict(list)
        for sentence, history in sentences:
            if history.revisions() and (own or settings.grammar):
                by_fold[fold_of(sentence.tree) if is_audit else 0].append((sentence, history))
        found: dict[int, Scores] = {}
        for fold, pairs in by_fold.items():
            if own:
                source = "the rest of the treebank" if is_audit else "the treebank"
                scorer = self._own(header.id, own[fold], options, source)
            else:
                scorer = self._stored(replace(settings, version=header.version), options)
            if not scorer:
                continue
            if METHODS[scorer.provenance.method].is_slow:
                self._before_slow_work()
            stored_sentences, trees = (
                [sentence for sentence, _ in pairs],
                [edited(*pair) for pair in pairs],
            )
            fresh = rescored(stored_sentences, trees, scorer, is_audit=is_audit)
            found |= zip((sentence.number for sentence in stored_sentences), fresh, strict=True)
        return found

    def _stored(self, settings: ReviewSettings, wanted: Options) -> Scorer | None:
        """Return None if the grammar was deleted, since a decision is still worth saving then.

        If only the profile was deleted, score without it.
        """
        for options in (wanted, replace(wanted, profile=None)):
            try:
                return self._grammars.scorer(str(settings.grammar), settings.version, options)
            except (InputError, NotFoundError):
                continue
        return None

    def _own(self, review: str, record: Json, options: Options, source: str) -> Scorer | None:
        """Return None if the grammar needs an extra that this server lacks."""
        with suppress(MissingExtraError):
            grammar = self._grammar(review, record)
            return GrammarScorer("review", grammar, options, source=source)
        return None

    def _grammar(self, review: str, record: Json) -> GrammarVersion:
        digest = record["digest"]
        with self._lock:
            grammar = self._open.pop(digest, None) or self._disk_cache.open_or_fetch(
                digest, lambda checksum: Download(*fetch(self._store, review, record, checksum))
            )
            self._open[digest] = grammar
            if len(self._open) > _OPEN_GRAMMARS:
                self._open.popitem(last=False)
        return grammar
