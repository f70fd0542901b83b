"""Turning the uploaded files of a review into its stored documents and its queue."""

from collections.abc import Callable, Iterable

from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.learning import learn
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof.progress import Progress
from treeproof.review.preparation.uploads import Limits, prepare
from treeproof.review.settings import ReviewSettings
from treeproof.review.stored.groups import GroupSummary
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import StoredSentence
from treeproof_store.reviews.decisions import queue_members
from treeproof_store.reviews.documents import Documents
from treeproof_store.reviews.grammars import put_grammars
from treeproof_store.reviews.store import ReviewStore

# The share of the progress at which learning from a treebank ends, and at which storing begins.
_LEARNED, _PREPARED = 0.8, 0.95


def prepare_review(
    store: ReviewStore,
    review: str,
    *,
    uploads: Iterable[Upload],
    treebank_uploads: Iterable[Upload],
    opinion_uploads: Iterable[Upload] = (),
    stored_scorer: Callable[[str, ReviewSettings], Scorer],
    most_words: int,
    progress: Progress,
) -> Json:
    """Make a review ready, and return a summary.

    If its settings name a grammar, `stored_scorer` opens that. Otherwise a review that needs a
    grammar learns one from `treebank_uploads`.
    """
    manifest = store.header(review).manifest
    settings = ReviewSettings.from_json(manifest["settings"])
    longest_sentence = manifest["longest_sentence"]
    learned: list[GrammarVersion] = []

    def preparing(stage: str, done: float) -> None:
        start = _LEARNED if learned else 0
        progress(stage, start + (_PREPARED - start) * done)

    def scorer() -> Scorer:
        if name := settings.grammar:
            return stored_scorer(name, settings)
        batches = read_uploads(treebank_uploads, longest_sentence)
        treebank = gather_treebank(batches)
        how = settings.audit.for_grammar()
        learned.append(learn(treebank, how, lambda s, done: progress(s, _LEARNED * done)))
        return GrammarScorer("treebank", learned[0], settings.options)

    limits = Limits(longest_sentence, most_words)
    snapshot, files, folds = prepare(uploads, settings, scorer, limits, preparing, opinion_uploads)
    progress("storing", _PREPARED)
    documents = Documents(store, review)
    documents.put_snapshot(snapshot)
    contents = snapshot.contents() | {
        "files": [
            {"name": name, "encoding": encoding, **documents.put_blob(f"file:{n}", content)}
            for n, (name, encoding, content) in enumerate(files)
        ],
        # A review that names no stored grammar rescores its sentences with these.
        "grammars": put_grammars(store, review, [*learned, *folds]),
    }
    subjects: list[StoredSentence | GroupSummary] = [*snapshot.sentences.values()]
    subjects += (group.summary for group in snapshot.groups)
    queue = (member for subject in subjects for member in queue_members(subject, History()))
    store.finish(review, queue, snapshot.tallies(), contents)
    return {"review": review, "items": len(snapshot.items), "groups": len(snapshot.groups)}
