"""The schemas of the routes that build and manage grammars."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from treeproof.methods import options
from treeproof.methods.encoder.summary import EncoderSummary
from treeproof.methods.registry import METHODS
from treeproof.methods.settings import LONGEST_NGRAMS, Settings
from treeproof.trees.tree import POS_COLUMNS
from treeproof_service.api.schemas.generated import schema_of
from treeproof_service.api.schemas.parameters import (
    EncoderQuery,
    EncodingQuery,
    Query,
    VersionQuery,
)
from treeproof_service.api.schemas.problems import Remark
from treeproof_service.api.schemas.shorthands import (
    about,
    choice,
    counts,
    label_depth_field,
    list_of,
)


class BuildQuery(EncodingQuery, EncoderQuery):
    simulations = fields.Boolean(load_default=False, metadata=about("The formulas need them."))
    contrast = fields.Boolean(load_default=True, metadata=about("Train the contrast model."))
    examples = fields.Boolean(
        load_default=True, metadata=about("Keep the treebank's sentences, to show as examples.")
    )
    pos = choice(POS_COLUMNS, "auto", "The column of tags: UPOS unless it is empty.")
    label_depth = label_depth_field()
    longest_ngram = fields.Integer(
        load_default=Settings.longest_ngram,
        validate=validate.Range(LONGEST_NGRAMS[0], LONGEST_NGRAMS[-1]),
    )


class GatedBuildQuery(BuildQuery):
    gate = choice(
        METHODS,
        None,
        "Activate the version only if this method finds the errors of a held-out parse as well as "
        "with the active one. Send a form, with the files `gate_parse` and `gate_gold`.",
    )
    tolerance = fields.Float(
        validate=validate.Range(0, 100),
        metadata=about("The points of average precision that the gate lets a version lose."),
    )


class CalibrationQuery(VersionQuery, EncodingQuery):
    confidence = fields.String(
        metadata=about("The key in MISC of the parser's own confidence. By default it is found.")
    )


class CountQuery(VersionQuery):
    ngram = fields.String(metadata=about("Such as `START det:DET NOUN-H`."))
    rule = fields.String(metadata=about("Such as `nsubj -> det:DET NOUN-H`."))
    subrule = fields.String(metadata=about("As a rule; `NOUN-H -> …` counts by head tag."))
    bigram = fields.String(metadata=about("As a subrule, with two elements."))
    pair = fields.String(metadata=about("Two tags, the left one first, such as `DET NOUN`."))

    @validates_schema
    def has_one_kind(self, query: dict[str, str], **_: Any) -> None:
        if sum(kind in query for kind in options.COUNT_KINDS) != 1:
            raise ValidationError(f"Give exactly one of {', '.join(options.COUNT_KINDS)}.")


class CollectionQuery(Query):
    keep = fields.Integer(
        load_default=3,
        validate=validate.Range(2),
        metadata=about("So many of the versions that were active last."),
    )
    dry_run = fields.Boolean(load_default=False, metadata=about("Delete nothing."))


class Activation(Schema):
    version = fields.String(required=True, validate=validate.Length(min=1))


class GrammarId(Schema):
    name = fields.String(required=True)
    version = fields.String(required=True)


class Estimate(Schema):
    token = fields.String(required=True, metadata=about("For `?estimate=`."))
    las = fields.Float(required=True, metadata=about("The parser's, as a percentage."))
    is_weaker = fields.Boolean(required=True, metadata=about("If not, nothing is repaired."))
    second_opinion_weights = fields.List(fields.Float(), required=True)


class Profile(Schema):
    name = fields.String(required=True)
    id = fields.String(required=True, metadata=about("A hash of its sample."))
    words = fields.Integer(required=True)
    errors = fields.Integer(required=True)
    confidence = fields.String(required=True, allow_none=True, metadata=about("A key in MISC."))
    repair_lead = fields.Float(required=True, allow_none=True)
    estimate = fields.Nested(Estimate, metadata=about("If it was made with no corrected copy."))
    second_opinion_weights = fields.List(fields.Float())


class NewProfile(Profile):
    grammar = fields.Nested(GrammarId, required=True)
    warnings = list_of(Remark)


class BuildSettings(Schema):
    pos = fields.String(required=True)
    longest_ngram = fields.Integer(required=True)
    simulations = fields.Boolean(required=True)
    contrast = fields.Boolean(required=True)
    examples = fields.Boolean(required=True)
    encoder = fields.String(metadata=about("Only in a grammar that has one."))
    label_depth = fields.String(metadata=about("Only if it was chosen, or SUD was detected."))


class _Summary(Schema):
    encoder_summary = fields.Nested(schema_of(EncoderSummary))
    version = fields.String(required=True)
    created = fields.String(required=True, metadata={"format": "date-time"})
    settings = fields.Nested(BuildSettings, required=True)
    default_method = fields.String(required=True)
    sentences = fields.Integer(required=True)
    words = fields.Integer(required=True)
    bytes = fields.Integer(required=True)


class Version(_Summary):
    active = fields.Boolean(required=True)


class ListedGrammar(_Summary):
    name = fields.String(required=True)


class GrammarList(Schema):
    grammars = list_of(ListedGrammar)


class Scheme(Schema):
    pos = fields.String(required=True)
    labels = counts("How many words have each label.")
    tags = counts("How many words have each tag.")
    label_depth = fields.String(metadata=about("Only if it was chosen, or SUD was detected."))


class Grammar(ListedGrammar):
    types = counts("How many types each table of counts holds.")
    scheme = fields.Nested(Scheme, required=True)
    profiles = list_of(Profile)
    versions = list_of(Version)
    rollback = fields.String(
        allow_none=True, metadata=about("The version that it would go back to.")
    )


class Count(Schema):
    grammar = fields.Nested(GrammarId, required=True)
    kind = fields.String(required=True)
    query = fields.String(required=True)
    count = fields.Integer(required=True)
    simulated = fields.Integer(metadata=about("For an n-gram, in a grammar with simulations."))
    arcs = counts("For a pair, by label and the side of the head.", required=False)


class GateVerdict(Schema):
    passed = fields.Boolean(required=True)
    method = fields.String(required=True)
    ap = fields.Float(required=True, metadata=about("Average precision on the held-out parse."))
    previous_ap = fields.Float(required=True)
    tolerance = fields.Float(required=True)


class Build(GrammarId):
    encoder_summary = fields.Nested(schema_of(EncoderSummary))
    active = fields.Boolean(required=True, metadata=about("False if the gate refused it."))
    previous = fields.String(
        required=True, allow_none=True, metadata=about("The version that was active before.")
    )
    gate = fields.Nested(GateVerdict, required=True, allow_none=True)
    existed = fields.Boolean(required=True, metadata=about("Whether it only had to be activated."))
    sentences = fields.Integer(required=True)
    words = fields.Integer(required=True)
    skipped = fields.Integer(required=True)
    problems = list_of(Remark, metadata=about("The first 1,000 skipped sentences."))
    warnings = list_of(Remark)
    profiles = fields.List(fields.String(), required=True, metadata=about("Those refitted."))


class KeptVersion(Schema):
    version = fields.String(required=True)
    reason = fields.String(required=True)


class Collection(Schema):
    name = fields.String(required=True)
    deleted = fields.List(fields.String(), required=True)
    kept = fields.List(fields.Nested(KeptVersion), required=True)
