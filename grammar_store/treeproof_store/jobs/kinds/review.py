"""The job that prepares a review."""

from treeproof.formats.conll.reader import read_uploads
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.learning import learn
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.settings import Settings
from treeproof.review.preparation.uploads import Limits, prepare
from treeproof.review.settings import ReviewSettings
from treeproof.review.stored.groups import GroupSummary
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import StoredSentence
from treeproof_store.jobs.queues import Task
from treeproof_store.jobs.running import RunningJob
from treeproof_store.reviews.decisions import queue_members
from treeproof_store.reviews.documents import Documents
from treeproof_store.reviews.store import ReviewStore

# The fields of the upload.
FILE, TREEBANK = "file", "treebank"
# The share of the progress at which learning from a treebank ends, and at which storing begins.
_LEARNED, _PREPARED = 0.8, 0.95


def prepare_review(job: RunningJob, review: str, most_words: int) -> None:
    store = ReviewStore(job.redis)
    manifest = store.header(review).manifest
    settings = ReviewSettings.from_json(manifest["settings"])
    longest_sentence = manifest["longest_sentence"]
    learned: list[GrammarVersion] = []

    def progress(stage: str, done: float) -> None:
        start = _LEARNED if learned else 0
        job.progress(stage, start + (_PREPARED - start) * done)

    def scorer() -> Scorer:
        if name := settings.grammar:
            grammar, wanted = Task.grammars.get(name, settings.version), settings.profile
            profile = Task.grammars.profile(name, grammar.version, wanted) if wanted else None
            return GrammarScorer(name, grammar, settings.options, profile)
        batches = read_uploads(job.uploads(TREEBANK), longest_sentence)
        treebank, how = gather_treebank(batches), Settings(pos=settings.audit.pos)
        learned.append(learn(treebank, how, lambda s, done: job.progress(s, _LEARNED * done)))
        return GrammarScorer(TREEBANK, learned[0], settings.options)

    limits = Limits(longest_sentence, most_words)
    snapshot, files, folds = prepare(job.uploads(FILE), settings, scorer, limits, progress)
    job.progress("storing", _PREPARED)
    documents = Documents(store, review)
    documents.put_snapshot(snapshot)
    contents = snapshot.contents() | {
        "files": [
            {"name": name, "encoding": encoding, **documents.put_blob(f"file:{n}", content)}
            for n, (name, encoding, content) in enumerate(files)
        ],
        # What it rescores with, where that is no stored grammar.
        "grammars": [
            documents.put_blob(f"grammar:{n}", grammar.pack())
            for n, grammar in enumerate([*learned, *folds])
        ],
    }
    subjects: list[StoredSentence | GroupSummary] = [*snapshot.sentences.values()]
    subjects += (group.summary for group in snapshot.groups)
    queue = (member for subject in subjects for member in queue_members(subject, History()))
    store.finish(review, queue, snapshot.tallies(), contents)
    job.finish({"review": review, "items": len(snapshot.items), "groups": len(snapshot.groups)})
