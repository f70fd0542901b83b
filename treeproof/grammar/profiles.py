"""A profile: a grammar's probabilities and repair threshold, fitted to one parser.

It keeps the sample that it was fitted to, so that it can be fitted again to the next version.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import msgspec
import numpy as np
from numpy.typing import NDArray

from treeproof.errors import InputError, LaterFormatError, Remark
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.confidence import Confidence, find_confidence
from treeproof.grammar.estimating import estimate_with
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof.methods.calibration import Calibration, fit
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.estimate import FEWEST_WORDS, MOST_OPINIONS, Estimate, first_trees
from treeproof.methods.estimation import calibration_of
from treeproof.methods.method import Method, Model
from treeproof.methods.registry import REGISTERED
from treeproof.methods.second_opinions import trees_of_each
from treeproof.names import check_name
from treeproof.trees import scheme
from treeproof.trees.structure import find_cycle
from treeproof.trees.tree import Opinion, Tree, analyses

# Format 2 adds estimates and second opinions. What has neither is stored in format 1.
FORMAT = 2

ENOUGH_WORDS = 2000
# With fewer words or errors, calibrating would be worse than not calibrating.
_FEWEST_WORDS, _FEWEST_ERRORS = 100, 5
MOST_WORDS = 100_000
_CALIBRATED = [method for method in REGISTERED if method.gives_probabilities]


class Sample(msgspec.Struct, omit_defaults=True):
    """One parser's output, and the same words with the right trees."""

    parsed: list[Tree]
    # Empty if the parser is to be estimated.
    gold: list[Tree]
    confidence: Confidence | None
    opinions: list[list[Opinion]] = []

    @classmethod
    def of(
        cls, parse: Sequence[Sentence], gold: Sequence[Tree], confidence_key: str | None = None
    ) -> "Sample":
        if not gold and confidence_key is not None:
            raise InputError("Only a corrected copy shows what the parser's confidence is worth.")
        parse = parse if gold else first_trees(parse)
        parsed = [replace(each.compact(), misc=each.misc) for each in parse]
        confidence = find_confidence(parsed, confidence_key) if gold else None
        opinions = [[*each.opinions] for each in parse if each.opinions]
        return cls(parsed, [each.compact() for each in gold], confidence, opinions)._checked()

    def to_json(self) -> Json:
        is_plain = self.gold and not self.opinions
        return {"format": 1 if is_plain else FORMAT, **msgspec.to_builtins(self)}

    @classmethod
    def from_json(cls, json: Json) -> "Sample":
        """Open a stored sample. It may come from anywhere, so raise `ValueError` if unsound."""
        _check_format(json)
        sample = msgspec.convert(json, cls)
        parsed, opinions = sample.parsed, sample.opinions
        if max(map(len, opinions), default=0) > MOST_OPINIONS:
            raise ValueError("a profile's sample has too many second opinions")
        for trees in parsed, sample.gold or parsed, *trees_of_each(parsed, opinions):
            for ours, theirs in zip(parsed, trees, strict=True):
                if not (_is_sound(theirs) and len(ours) == len(theirs)):
                    raise ValueError("a profile's sample has a broken tree")
        return sample._checked()

    @property
    def words(self) -> int:
        return sum(map(len, self.parsed))

    def errors(self, label_depth: str) -> int:
        pairs = zip(
            *(analyses(each, label_depth) for each in (self.parsed, self.gold)), strict=True
        )
        return sum(ours != theirs for ours, theirs in pairs)

    def warnings(self) -> list[Remark]:
        if 2 * self.words >= ENOUGH_WORDS:
            return []
        return [
            Remark(
                f"{self.words:,} words give a rough profile. Give about {ENOUGH_WORDS:,}.",
                code="small_sample",
            )
        ]

    def _checked(self) -> "Sample":
        words = self.words
        if not self.gold:
            if words < FEWEST_WORDS:
                raise InputError(
                    f"The parse has {words:,} words, and an estimate takes {FEWEST_WORDS:,}. Give "
                    "more of the parser's output, or its corrected copy with --gold."
                )
            return self
        errors = self.errors(scheme.chosen_depth("auto", self.gold))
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
    # A profile that was made without a corrected copy has these, and its calibrations follow.
    estimates: Mapping[str, Estimate] = field(default_factory=dict)

    def confidence_in(self, trees: Sequence[Tree]) -> NDArray[np.float64] | None:
        return self.confidence.read(trees) if self.confidence else None

    def describe(self) -> Json:
        of_default_method = next(iter(self.calibrations.values()), None)
        estimate = next(iter(self.estimates.values()), None)
        weights = of_default_method and of_default_method.opinions
        return {
            "name": self.name,
            "id": self.id,
            "words": self.words,
            "errors": self.errors,
            "confidence": self.confidence and self.confidence.key,
            "repair_lead": of_default_method and of_default_method.threshold,
            **({"estimate": estimate.to_json()} if estimate else {}),
            **({"second_opinion_weights": [*weights]} if weights else {}),
        }

    def to_json(self) -> Json:
        described = self.describe()
        is_plain = not described.keys() & {"estimate", "second_opinion_weights"}
        fitted = {} if self.estimates else self.calibrations
        tokens = {part: estimate.token for part, estimate in self.estimates.items()}
        return {
            "format": 1 if is_plain else FORMAT,
            **described,
            "confidence": msgspec.to_builtins(self.confidence),
            _field(CONTRAST): None,
            **{_field(m): fitted[m.part].to_json() for m in _CALIBRATED if m.part in fitted},
            **({"estimates": tokens} if tokens else {}),
        }

    @classmethod
    def from_json(cls, json: Json) -> "Profile":
        """Open a stored profile, and raise `ValueError` if it is unsound."""
        _check_format(json)
        tokens = msgspec.convert(json.get("estimates", {}), dict[str, str])
        estimates = {part: Estimate.from_token(token) for part, token in tokens.items()}
        fitted = {
            method.part: Calibration.from_json(stored, method.ensemble_size)
            for method in _CALIBRATED
            if (stored := json.get(_field(method)))
        }
        return cls(
            check_name(json["name"], "profile"),
            f"{int(json['id'], 16):08x}",
            int(json["words"]),
            int(json["errors"]),
            msgspec.convert(json["confidence"], Confidence | None),
            fitted | _calibrations(estimates),
            estimates,
        )


def _calibrations(estimates: Mapping[str, Estimate]) -> dict[str, Calibration]:
    return {part: calibration_of(estimate) for part, estimate in estimates.items()}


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
    if not (sample.gold or any(map(grammar.false_alarms, _CALIBRATED))):
        return (
            "this grammar is too old to estimate a parser. Build it again, or give a corrected "
            "copy of the parse with --gold."
        )
    return scheme.fault(sample.parsed, grammar.scheme)


def refit(name: str, grammar: GrammarVersion, sample: Sample) -> Profile:
    name, digest = (
        check_name(name, "profile"),
        hashlib.sha256(msgspec.json.encode(sample)).hexdigest()[:8],
    )
    methods = [] if obstacle(grammar, sample) else _CALIBRATED
    parsed, words, opinions = sample.parsed, sample.words, sample.opinions
    if not sample.gold:
        estimates = {
            method.part: found
            for method in methods
            if (found := estimate_with(grammar, method, parsed, opinions))
        }
        errors = next((round(words * (1 - each.las / 100)) for each in estimates.values()), 0)
        return Profile(name, digest, words, errors, None, _calibrations(estimates), estimates)
    confidence = sample.confidence
    own = confidence.read(parsed) if confidence else None
    calibrations = {
        method.part: fit(model, parsed, sample.gold, own, opinions)
        for method in methods
        if (model := grammar.part(method))
    }
    if methods and not any(each.uses_confidence for each in calibrations.values()):
        confidence = None
    errors = sample.errors(grammar.scheme.label_depth)
    return Profile(name, digest, words, errors, confidence, calibrations)
