"""What comes of a review: the log of its decisions, and the pairs of trees for a profile."""

from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

from msgspec.structs import asdict

from treeproof.audit.findings import FORMAT, finding_id
from treeproof.evaluation.matching import Pair
from treeproof.json_objects import Json
from treeproof.review.groups import Group
from treeproof.review.history import History, edited
from treeproof.review.sheets import WHOLE_SENTENCE, Sheet, tags_of
from treeproof.review.views import signed

Sentences = Sequence[tuple[Sheet, History]]


def log(sentences: Sentences, groups: Iterable[tuple[Group, History]]) -> Json:
    """The decisions that stand, the oldest first, as `treeproof apply` reads them."""
    decisions = [each for pair in sentences for each in _decisions(*pair)]
    verdicts = [each for pair in groups for each in _verdicts(*pair)]
    checked = [
        {**asdict(sheet.places[0]), **signed(history.standing()[WHOLE_SENTENCE].step)}
        for sheet, history in _checked(sentences)
    ]
    lists = {"decisions": decisions, "verdicts": verdicts, "checked_sentences": checked}
    return {"format": FORMAT} | {k: sorted(v, key=itemgetter("time")) for k, v in lists.items()}


def _decisions(sheet: Sheet, history: History) -> Iterator[Json]:
    tree, (place, *copies) = sheet.tree, sheet.places
    for word, (choice, step) in history.standing().items():
        if word != WHOLE_SENTENCE:
            doubt = sheet.scores.doubt(word)
            yield {
                "id": finding_id(tree, word),
                **asdict(place),
                "word": word,
                "form": tree.forms[word - 1],
                "head": tree.heads[word - 1],
                "deprel": tree.deprels[word - 1],
                "tag": tags_of(tree)[word - 1],
                "forms": tree.forms,
                "decision": choice.decision,
                "revision": choice.revision,
                "consistency_groups": doubt.groups if doubt else [],
                "copies": copies,
                **signed(step),
            }


def _verdicts(group: Group, history: History) -> Iterator[Json]:
    for number, step in history.verdicts().items():
        phrase = group.phrases[number - 1] if number else None
        yield {
            "group": group.heading.id,
            "patterns": group.heading.patterns,
            "phrase": phrase.text if phrase else None,
            "context": phrase.context if phrase else None,
            "verdict": step.verdict,
            **signed(step),
        }


def sample(sentences: Sentences) -> list[Pair]:
    """Each sentence that was checked whole, as it was uploaded and as it should be."""
    return [Pair(sheet.sentence, edited(sheet, history)) for sheet, history in _checked(sentences)]


def _checked(sentences: Sentences) -> Sentences:
    return [pair for pair in sentences if pair[1].status(WHOLE_SENTENCE) in ("kept", "corrected")]
