"""How far a review has come, and about how many errors are left.

Everything follows from a few tallies that each decision updates, so the cost of asking does not
grow with the review.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping

from treeproof.json_objects import Json
from treeproof.review.queue import STATUSES
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import WHOLE_SENTENCE, StoredSentence

# Words are tallied in bins of their log-odds. Stored tallies depend on both numbers.
_BINS_PER_NAT, _LAST_BIN = 4, 28
# The scorer's estimate is scaled by the errors found so far. This prior keeps the scale near 1
# until about this many errors were expected.
_PRIOR_ERRORS = 10
# Without probabilities to start from, fewer decisions than this give no estimate.
_FEWEST_DECISIONS = 20
# A smaller sample gives none either: one faultless sentence would promise a faultless file.
_FEWEST_WORDS = 100
_FINISHED = "finished", "finished_words", "finished_errors"

Tallies = Counter[str]


def tally(sentence: StoredSentence, history: History) -> Tallies:
    """Return what this sentence adds to the tallies of its review."""
    changed = len(history.revisions())
    tallies = Counter(changed=changed)
    for item in sentence.items:
        tallies[status := history.status(item.word)] += 1
        is_reviewed = status in ("kept", "corrected")
        if item.word == WHOLE_SENTENCE:
            tallies.update(sampled=is_reviewed * len(sentence.tree), wrong=is_reviewed * changed)
        elif (finding := sentence.scores.finding(item.word)) and finding.probability is not None:
            tallies[f"{'seen' if is_reviewed else 'unseen'}:{_bin(finding.probability)}"] += 1
    listed = {item.word for item in sentence.items}
    if sentence.given:  # Its other words change with each round, and so are counted here.
        others = (
            p for word, p in enumerate(sentence.scores.probabilities, 1) if word not in listed
        )
        tallies.update(tally_unlisted(filter(None, others)))
    if sentence.round is not None and listed and all(map(history.is_decided, listed)):
        predicted = sentence.predicted_words()
        changes = (each.arc(w) for w, each in history.revisions().items() if w in predicted)
        counts = 1, len(predicted), sum(each.changes(sentence.tree) for each in changes)
        tallies.update(
            {f"{name}:{sentence.round}": n for name, n in zip(_FINISHED, counts, strict=True)}
        )
    return tallies


def finished_in(number: int, tallies: Mapping[str, int]) -> Json:
    """Describe the sentences that this round's grammar ranked, and whose items are all decided."""
    sentences, words, errors = (tallies.get(f"{name}:{number}", 0) for name in _FINISHED)
    accuracy = round(100 * (1 - errors / words), 1) if words else None
    return {"sentences": sentences, "words": words, "errors": errors, "accuracy": accuracy}


def tally_unlisted(probabilities: Iterable[float]) -> Tallies:
    """Tally the error probabilities of the words that are not in the queue."""
    return Counter(f"unlisted:{_bin(probability)}" for probability in probabilities)


def _bin(probability: float) -> int:
    odds = max(probability, 1e-9) / max(1 - probability, 1e-9)
    return max(-_LAST_BIN, min(_LAST_BIN, round(_BINS_PER_NAT * math.log(odds))))


def progress(tallies: Mapping[str, int], words: int) -> Json:
    """`words` is the number of words in the whole upload."""
    counts = Counter(tallies)
    reviewed, errors = counts["kept"] + counts["corrected"], counts["corrected"]
    items = sum(counts[status] for status in STATUSES)
    seen, unseen, unlisted = (_expected(counts, each) for each in ("seen", "unseen", "unlisted"))
    remaining = elsewhere = None
    if counts["sampled"] >= min(_FEWEST_WORDS, words):
        elsewhere = round(counts["wrong"] / counts["sampled"] * (words - counts["sampled"]))
    elif seen or unseen:
        found_per_expected = (errors + _PRIOR_ERRORS) / (seen + _PRIOR_ERRORS)
        remaining = min(round(found_per_expected * unseen), items - reviewed)
        elsewhere = round(found_per_expected * unlisted) if unlisted else None
    elif reviewed >= _FEWEST_DECISIONS and not counts["sampled"]:
        remaining = round(errors / reviewed * (items - reviewed))
    return {
        "items": items,
        "reviewed": reviewed,
        "errors": errors,
        "skipped": counts["skipped"],
        "changed_words": counts["changed"],
        "sampled_words": counts["sampled"],
        "sampled_errors": counts["wrong"],
        "remaining": remaining,
        "elsewhere": elsewhere,
    }


def _expected(counts: Tallies, kind: str) -> float:
    """Return how many errors the scorer expects among the words of this kind."""
    bins = range(-_LAST_BIN, _LAST_BIN + 1)
    return sum(counts[f"{kind}:{n}"] / (1 + math.exp(-n / _BINS_PER_NAT)) for n in bins)
