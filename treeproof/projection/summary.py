"""What a projection reports: counts that are added up over its shards."""

from collections import Counter
from collections.abc import Mapping

from msgspec import Struct, field

from treeproof.json_objects import Json
from treeproof.projection.confidence import REASONS
from treeproof.projection.pairs import Parse
from treeproof.trees.tree import base_label


class Summary(Struct):
    sentences: int = 0
    words: int = 0
    unlinked: int = 0
    # The sum of the confidences, in whole thousandths so that it does not depend on the sharding.
    confidence: int = 0
    dropped: dict[str, int] = field(default_factory=dict)
    # For each stage: how many words have a gold tree, how many of them have the right head, and how
    # many have the right label too.
    stages: dict[str, tuple[int, int, int]] = field(default_factory=dict)

    def compare(self, stage: str, parse: Parse, gold: Parse) -> None:
        words = zip(parse.heads, parse.labels, gold.heads, gold.labels, strict=True)
        labels = [(ours, theirs) for head, ours, right, theirs in words if head == right]
        labelled = sum(base_label(ours) == base_label(theirs) for ours, theirs in labels)
        self._add_stages({stage: (len(gold.heads), len(labels), labelled)})

    def add(self, other: "Summary") -> None:
        self.sentences += other.sentences
        self.words += other.words
        self.unlinked += other.unlinked
        self.confidence += other.confidence
        self.dropped = dict(Counter(self.dropped) + Counter(other.dropped))
        self._add_stages(other.stages)

    def to_json(self) -> Json:
        return {
            "sentences": self.sentences,
            "words": self.words,
            "confidence": round(self.confidence / (self.sentences or 1) / 1000, 3),
            "unlinked": self.unlinked,
            "dropped": {reason: self.dropped.get(reason, 0) for reason in REASONS},
            "stages": [
                {
                    "stage": stage,
                    "words": words,
                    "uas": round(100 * attached / words, 2),
                    "las": round(100 * labelled / words, 2),
                }
                for stage, (words, attached, labelled) in self.stages.items()
            ],
        }

    def _add_stages(self, stages: Mapping[str, tuple[int, int, int]]) -> None:
        for stage, (words, attached, labelled) in stages.items():
            before = self.stages.get(stage, (0, 0, 0))
            self.stages[stage] = before[0] + words, before[1] + attached, before[2] + labelled
