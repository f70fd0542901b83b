"""What has been decided about one sentence or one group, step by step."""

from collections.abc import Iterable
from itertools import takewhile
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, Struct

from treeproof.decisions.records import StoredRevision
from treeproof.formats.conll.sentence import Sentence
from treeproof.review.stored.sentences import WHOLE_SENTENCE, Scores, StoredSentence
from treeproof.trees.corrections import Correction, corrected

DECISIONS = ("accept", "change", "keep", "skip")
# It supports the decision that stands on a word, and does not take its place.
AGREE = "agree"
# Which of a group's two patterns is right. "open" takes a verdict back.
VERDICTS = ("first", "second", "both", "neither", "open")
# A history remembers what this many of its latest versions changed.
_RECENT_VERSIONS = 50


class WordChoice(Struct, omit_defaults=True):
    """A decision on a word. "keep" restores the uploaded word, and so undoes an earlier change."""

    word: Annotated[int, Meta(ge=0)]
    decision: Literal["accept", "change", "keep", "skip", "agree"]
    revision: StoredRevision | None = None


class Step(Struct, omit_defaults=True):
    """What one action decided about one sentence (`choices`) or one group (`verdict`)."""

    # The id of the action. One action may add a step to many histories.
    id: str
    author: str
    time: str
    choices: list[WordChoice] = []
    verdict: str | None = None
    # The number of the phrase that the verdict is about, or None for the whole group.
    phrase: int | None = None
    # Whether the action that gave this verdict also changed sentences.
    applied: bool = False

    @property
    def parts(self) -> list[int]:
        """The words or the phrase that it decided on. 0 is the whole sentence or group."""
        if self.verdict:
            return [self.phrase or 0]
        return [each.word for each in self.choices if each.decision not in ("skip", AGREE)]


class UndoneStep(Struct):
    step: Step
    author: str
    time: str


class LatestChoice(NamedTuple):
    choice: WordChoice
    step: Step


class History(Struct, omit_defaults=True):
    # Each step and each undo raises the version. A writer must name the version that they saw.
    version: int = 0
    steps: list[Step] = []
    # The scores of the edited sentence. None if the original ones still hold, or if there is no
    # grammar to rescore with.
    scores: Scores | None = None
    # The parts that each of the latest versions changed, the present version last.
    recent: list[list[int]] = []
    # They have no effect any more, and are kept for the record.
    undone: list[UndoneStep] = []

    def followed_by(self, steps: list[Step], changed: Iterable[int]) -> "History":
        """Return the next version, which has these steps."""
        recent = [*self.recent, sorted(changed)][-_RECENT_VERSIONS:]
        return History(self.version + 1, steps, recent=recent, undone=self.undone)

    def changed_since(self, version: int) -> set[int] | None:
        """Return the parts that were decided or undone since then, or None if that is unknown."""
        if not 0 <= (newer := self.version - version) <= len(self.recent):
            return None
        return {part for parts in self.recent[len(self.recent) - newer :] for part in parts}

    def latest_choices(self) -> dict[int, LatestChoice]:
        """Return the last decision on each word. Skipping or agreeing does not replace it."""
        found: dict[int, LatestChoice] = {}
        for step in self.steps:
            for choice in step.choices:
                if choice.decision not in ("skip", AGREE) or choice.word not in found:
                    found[choice.word] = LatestChoice(choice, step)
        return found

    def agreements(self, word: int) -> list[Step]:
        """Return the steps that agree with the decision that stands on a word."""
        found: list[Step] = []
        for step in self.steps:
            if word in step.parts:
                found = []
            elif WordChoice(word, "agree") in step.choices:
                found.append(step)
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
        """Return "open", "skipped", "kept" or "corrected"."""
        if not (latest := self.latest_choices().get(word)):
            return "open"
        if latest.choice.decision == "skip":
            return "skipped"
        is_changed = self.revisions() if word == WHOLE_SENTENCE else latest.choice.revision
        return "corrected" if is_changed else "kept"

    def is_decided(self, word: int) -> bool:
        return self.status(word) in ("kept", "corrected")

    def verdicts(self) -> dict[int | None, Step]:
        """Return the verdict in force on each phrase. That on the whole group has the key None."""
        last = {step.phrase: step for step in self.steps}
        return {phrase: step for phrase, step in last.items() if step.verdict != "open"}

    def seconded(self, verdict: Step) -> list[Step]:
        """Return the steps that gave the same verdict just before this one, which stands."""
        own = [step for step in self.steps if step.phrase == verdict.phrase][-2::-1]
        return [*takewhile(lambda step: step.verdict == verdict.verdict, own)][::-1]

    def applications(self) -> list[Step]:
        """Return a group's steps whose changes stand, even if their verdict was taken back."""
        return [step for step in self.steps if step.applied]

    def is_judged(self, phrases: int) -> bool:
        """Tell whether the group has a verdict, either as a whole or on each of its phrases."""
        verdicts = self.verdicts()
        return None in verdicts or len(verdicts) == phrases


def edited(sentence: StoredSentence, history: History) -> Sentence:
    """Return the sentence with all the decisions in force applied to it."""
    uploaded = sentence.uploaded
    return corrected(uploaded, history.corrections(uploaded))
