"""One round of learning in a stored review, while people go on deciding in it."""

from collections.abc import Iterable
from dataclasses import replace

import msgspec

from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.parts import KEPT_TREES
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.json_objects import Json
from treeproof.progress import Progress
from treeproof.review import learning, queue
from treeproof.review.settings import ReviewSettings
from treeproof.review.stored.history import History
from treeproof.trees.treebank import Treebank
from treeproof_store.grammars import builds
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.reviews.claims import Claims
from treeproof_store.reviews.decisions import Decisions
from treeproof_store.reviews.documents import Documents
from treeproof_store.reviews.store import ReviewHeader, ReviewStore

# The shares of the progress at which the build and then the ranking are done.
_BUILT, _RANKED = 0.7, 0.95
# One script replaces this many sentences, which holds Redis up for a few milliseconds.
_AT_ONCE = 50
_ALL = 1 << 31


def learn_round(
    store: ReviewStore,
    grammars: GrammarStore,
    review: str,
    number: int,
    *,
    uploads: list[Upload],
    encoder: str | None,
    progress: Progress,
) -> Json:
    """Every round starts again from the treebank of the version that the review began with."""
    header = store.header(review)
    settings = ReviewSettings.from_json(header.manifest["settings"])
    name, options = str(settings.grammar), replace(settings.options, profile=None, groups=False)
    first = grammars.load(name, settings.version)
    if uploads:
        treebank = gather_treebank(read_uploads(uploads, header.manifest["longest_sentence"]))
        if (len(treebank.trees), treebank.words) != (first.sentences, first.words):
            raise InputError(
                f'This is not the treebank of "{name}": it has {treebank.words:,} words, and the '
                f"grammar was built from {first.words:,}."
            )
    elif kept := first.part(KEPT_TREES):
        treebank = Treebank(kept.trees(_ALL))
    else:
        raise InputError(f'Grammar "{name}" does not hold its treebank. Send that as the body.')
    histories, _ = Decisions(store.redis, review).all()
    assert header.contents
    numbers = sorted(n for n in histories if histories[n].steps)
    if settings.mode == "parse":
        numbers = [*range(1, header.contents["sentences"] + 1)]
    stored = Documents(store, review).sentences(numbers)
    sentences = ((each, histories.get(each.number, History())) for each in stored)
    latest = grammars.load(name, header.version) if header.rounds else first
    taught = learning.corrected_trees(sentences, GrammarScorer(name, latest, options))
    if not taught:
        raise InputError("No word has been decided yet, so there is nothing to learn.")
    treebank.trees += taught
    built = builds.build(
        grammars,
        name,
        treebank,
        replace(first.settings, encoder=encoder),
        lambda stage, done: progress(stage, _BUILT * done),
        activate=False,
    )
    record = {"version": built["version"], "learned_words": sum(map(len, taught))}
    # A sample must stay in random order.
    if settings.mode != "sample":
        scorer = GrammarScorer(name, grammars.load(name, built["version"]), options)
        _rank_again(store, header, scorer, number, progress)
    store.put_round(review, number, record)
    return built | record | {"review": review, "round": number}


def _rank_again(
    store: ReviewStore, header: ReviewHeader, scorer: Scorer, number: int, progress: Progress
) -> None:
    """A sentence stays as it is if anyone has decided on it, or has it open."""
    assert header.contents
    documents, decisions = Documents(store, header.id), Decisions(store.redis, header.id)
    is_parsed = header.contents["mode"] == "parse"
    numbers: Iterable[int] = range(1, header.contents["sentences"] + 1)
    if not is_parsed:
        numbers = {each.sentence for each in decisions.positions(queue.Filter(), 0, None, _ALL)}
    histories = dict(zip(ordered := sorted(numbers), decisions.histories(ordered), strict=True))
    stored = documents.sentences(ordered)
    old = [each for each in stored if not histories[each.number].steps]
    progress("parsing" if is_parsed else "ranking", _BUILT)
    new = [
        *(learning.parsed_again(old, scorer) if is_parsed else map(msgspec.structs.replace, old))
    ]
    words = learning.rank(
        new, scorer, number, lambda stage, done: progress(stage, _BUILT + (_RANKED - _BUILT) * done)
    )
    # An older review did not record its last rank, but has at most one item for each word.
    first_items = header.contents["last_rank" if "last_rank" in header.contents else "words"]
    learning.enqueue(words, first_items + store.reserve_ranks(header.id, len(words)) + 1)
    progress("storing", _RANKED)
    for start in range(0, len(old), _AT_ONCE):
        claimed = Claims(store.redis, header.id).sentences()
        pairs = zip(old[start : start + _AT_ONCE], new[start : start + _AT_ONCE], strict=True)
        decisions.replace((a, histories[a.number], b) for a, b in pairs if a.number not in claimed)
    options = documents.options()
    groups = {each["value"]: each["text"] for each in options["filters"]["group"]}
    items = ((each, item) for each in documents.sentences(ordered) for item in each.items)
    labels = [*dict.fromkeys([*options["labels"], *scorer.provenance.scheme.labels])]
    documents.replace_options(
        options | {"labels": labels, "filters": queue.filter_values(items, groups)}
    )
