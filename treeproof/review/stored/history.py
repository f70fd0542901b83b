"""What has been decided about one sentence or one group, step by step.

Histories are stored, so a field may be added, with a default, and none may change.
"""

from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, Struct

from treeproof.decisions.records import StoredRevision
from treeproof.formats.conll.sentence import Sentence
from treeproof.review.stored.sentences import WHOLE_SENTENCE, Scores, StoredSentence
from treeproof.trees.corrections import Correction, corrected

DECISIONS = ("accept", "change", "keep", "skip")
# Which of a group's two patterns is right. "open" takes a verdict back.
VERDICTS = ("first", "second", "both", "neither", "open")


class WordChoice(Struct, omit_defaults=True):
    """ "keep" means the word as it was uploaded, and so takes an earlier change back."""

    word: Annotated[int, Meta(ge=0)]
    decision: Literal["accept", "change", "keep", "skip"]
    revision: StoredRevision | None = None


class Step(Struct, omit_defaults=True):
    # Of the action, which may have a step in many histories.
    id: str
    author: str
    time: str
    choices: list[WordChoice] = []
    verdict: str | None = None
    # None for the whole group.
    phrase: int | None = None
    # Whether the action of this verdict changed sentences too.
    applied: bool = False


class LatestChoice(NamedTuple):
    choice: WordChoice
    step: Step


class History(Struct, omit_defaults=True):
    # It rises with each step and each undoing, and whoever writes must name the one they saw.
    version: int = 0
    steps: list[Step] = []
    # None while the sheet's own still hold, or where there is nothing to rescore with.
    scores: Scores | None = None

    def latest_choices(self) -> dict[int, LatestChoice]:
        """The last decision on each word. To skip a word does not take a decision back."""
        found: dict[int, LatestChoice] = {}
        for step in self.steps:
            for choice in step.choices:
                if choice.decision != "skip" or choice.word not in found:
                    found[choice.word] = LatestChoice(choice, step)
        return found

    def revisions(self) -> dict[int, StoredRevision]:
        return {
            w: each.choice.revision
            for w, each in self.latest_choices().items()
            if each.choice.revision
        }

    def corrections(self, sentence: Sentence) -> list[Correction]:
        revisions = self.revisions().items()
        return [
            each for word, revision in revisions for each in revision.corrections(word, sentence)
        ]

    def status(self, word: int) -> str:
        """ "open", "skipped", "kept" or "corrected"."""
        if not (latest_choices := self.latest_choices().get(word)):
            return "open"
        if latest_choices.choice.decision == "skip":
            return "skipped"
        is_changed = self.revisions() if word == WHOLE_SENTENCE else latest_choices.choice.revision
        return "corrected" if is_changed else "kept"

    def verdicts(self) -> dict[int | None, Step]:
        last = {step.phrase: step for step in self.steps}
        return {phrase: step for phrase, step in last.items() if step.verdict != "open"}

    def is_judged(self, phrases: int) -> bool:
        """Whether a group of so many phrases has a verdict, as a whole or on each of them."""
        verdicts = self.verdicts()
        return None in verdicts or len(verdicts) == phrases


def edited(sentence: StoredSentence, history: History) -> Sentence:
    uploaded = sentence.uploaded
    return corrected(uploaded, history.corrections(uploaded))
