"""A profile: a grammar's probabilities and repair threshold, fitted to one parser.

It keeps the sample that it was fitted to, so that it can be fitted again to the next version.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import msgspec
import numpy as np
from numpy.typing import NDArray

from treeproof.errors import InputError, LaterFormatError, Remark
from treeproof.grammar.confidence import Confidence, find_confidence
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof.methods.calibration import Calibration, fit
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.method import Method, Model
from treeproof.methods.registry import REGISTERED
from treeproof.names import check_name
from treeproof.trees import scheme
from treeproof.trees.structure import find_cycle
from treeproof.trees.tree import Tree, analyses

FORMAT = 1

ENOUGH_WORDS = 2000
# With fewer words or errors, calibrating would be worse than not calibrating.
_FEWEST_WORDS, _FEWEST_ERRORS = 100, 5
MOST_WORDS = 100_000
_CALIBRATED = [method for method in REGISTERED if method.gives_probabilities]


class Sample(msgspec.Struct):
    """One parser's output, and the same words with the right trees."""

    parsed: list[Tree]
    gold: list[Tree]
    confidence: Confidence | None

    @classmethod
    def of(cls, pairs: Sequence[tuple[Tree, Tree]], confidence_key: str | None = None) -> "Sample":
        parsed = [replace(ours.compact(), misc=ours.misc) for ours, _ in pairs]
        confidence = find_confidence(parsed, confidence_key)
        return cls(parsed, [theirs.compact() for _, theirs in pairs], confidence)._checked()

    def to_json(self) -> Json:
        return {"format": FORMAT, **msgspec.to_builtins(self)}

    @classmethod
    def from_json(cls, json: Json) -> "Sample":
        """Open a stored sample. It may come from anywhere, so raise `ValueError` if unsound."""
        _check_format(json)
        sample = msgspec.convert(json, cls)
        for ours, theirs in zip(sample.parsed, sample.gold, strict=True):
            if not (_is_sound(ours) and _is_sound(theirs) and len(ours) == len(theirs)):
                raise ValueError("a profile's sample has a broken tree")
        return sample._checked()

    @property
    def words(self) -> int:
        return sum(map(len, self.parsed))

    @property
    def errors(self) -> int:
        pairs = zip(analyses(self.parsed), analyses(self.gold), strict=True)
        return sum(ours != theirs for ours, theirs in pairs)

    def warnings(self) -> list[Remark]:
        if 2 * self.words >= ENOUGH_WORDS:
            return []
        return [Remark(f"{self.words:,} words give a rough profile. Give about {ENOUGH_WORDS:,}.")]

    def _checked(self) -> "Sample":
        words, errors = self.words, self.errors
        if not _FEWEST_WORDS <= words <= MOST_WORDS:
            raise InputError(
                f"The sample has {words:,} words. A profile takes {_FEWEST_WORDS} to "
                f"{MOST_WORDS:,}, and about {ENOUGH_WORDS:,} are enough."
            )
        if min(errors, words - errors) < _FEWEST_ERRORS:
            raise InputError(
                f"The parse differs from the gold file in {errors:,} of {words:,} words, which "
                "leaves nothing to learn. Give the parser's own output, and its corrected copy."
            )
        return self


def _is_sound(tree: Tree) -> bool:
    columns = tree.lemmas, tree.upos, tree.xpos, tree.feats, tree.heads, tree.deprels, tree.misc
    return (
        {len(column) for column in columns} == {len(tree)} != {0}
        and all(0 <= head <= len(tree) for head in tree.heads)
        and not find_cycle(tree.heads)
    )


@dataclass(frozen=True)
class Profile:
    name: str
    # A hash of the sample.
    id: str
    words: int
    errors: int
    confidence: Confidence | None
    # There is a calibration for each model that gives probabilities, by the name of its part. If
    # there is an `obstacle`, there are none, and the sample is kept for a later version that it
    # fits.
    calibrations: Mapping[str, Calibration]

    def confidence_in(self, trees: Sequence[Tree]) -> NDArray[np.float64] | None:
        return self.confidence.read(trees) if self.confidence else None

    def describe(self) -> Json:
        of_default_method = next(iter(self.calibrations.values()), None)
        return {
            "name": self.name,
            "id": self.id,
            "words": self.words,
            "errors": self.errors,
            "confidence": self.confidence and self.confidence.key,
            "repair_lead": of_default_method and of_default_method.threshold,
        }

    def to_json(self) -> Json:
        return {
            "format": FORMAT,
            **self.describe(),
            "confidence": msgspec.to_builtins(self.confidence),
            _field(CONTRAST): None,
            **{
                _field(m): found.to_json()
                for m in _CALIBRATED
                if (found := self.calibrations.get(m.part))
            },
        }

    @classmethod
    def from_json(cls, json: Json) -> "Profile":
        """Open a stored profile, and raise `ValueError` if it is unsound."""
        _check_format(json)
        return cls(
            check_name(json["name"], "profile"),
            f"{int(json['id'], 16):08x}",
            int(json["words"]),
            int(json["errors"]),
            msgspec.convert(json["confidence"], Confidence | None),
            {
                method.part: Calibration.from_json(stored, method.ensemble_size)
                for method in _CALIBRATED
                if (stored := json.get(_field(method)))
            },
        )


def _field(method: Method[Model]) -> str:
    """Return the field of a stored profile that holds this method's calibration."""
    return "calibration" if method is CONTRAST else f"{method.part}_calibration"


def _check_format(json: Json) -> None:
    if json["format"] > FORMAT:
        raise LaterFormatError("The profile was made by a later treeproof. Upgrade this one.")


def calibrate(name: str, grammar: GrammarVersion, sample: Sample) -> Profile:
    """Make a new profile."""
    if cause := obstacle(grammar, sample):
        raise InputError(f"Nothing was calibrated: {cause}")
    return refit(name, grammar, sample)


def obstacle(grammar: GrammarVersion, sample: Sample) -> str | None:
    """Return the reason why the sample cannot calibrate this grammar, if there is one."""
    if not any(grammar.part(method) for method in _CALIBRATED):
        return (
            "a profile calibrates the contrast model, which this grammar lacks. Build it from "
            "more words, and without --no-contrast."
        )
    return scheme.fault(sample.parsed, grammar.scheme)


def refit(name: str, grammar: GrammarVersion, sample: Sample) -> Profile:
    calibrations, confidence = {}, sample.confidence
    if not obstacle(grammar, sample):
        own = confidence.read(sample.parsed) if confidence else None
        for method in _CALIBRATED:
            if model := grammar.part(method):
                calibrations[method.part] = fit(model, sample.parsed, sample.gold, own)
        if not any(each.uses_confidence for each in calibrations.values()):
            confidence = None
    digest = hashlib.sha256(msgspec.json.encode(sample)).hexdigest()[:8]
    name = check_name(name, "profile")
    return Profile(name, digest, sample.words, sample.errors, confidence, calibrations)
