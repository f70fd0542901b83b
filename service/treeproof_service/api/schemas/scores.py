"""The schemas of the routes that score and repair a parse."""

from marshmallow import Schema, fields, validate

from treeproof.audit.settings import LANGUAGE, RULES
from treeproof.checking.suspects import AMOUNT
from treeproof.consistency.groups import Group
from treeproof.grammar.results import SentenceResult, WordResult
from treeproof.methods import options
from treeproof.methods.estimate import TOKEN
from treeproof.methods.registry import METHODS
from treeproof.names import NAME
from treeproof.trees.corrections import Revision
from treeproof_service.api.schemas.generated import fields_of, schema_of
from treeproof_service.api.schemas.grammars import Estimate, GrammarId, Scheme
from treeproof_service.api.schemas.parameters import EncodingQuery, VersionQuery
from treeproof_service.api.schemas.problems import Remark
from treeproof_service.api.schemas.shorthands import about, choice, columns_field, list_of
from treeproof_store.jobs.kinds.scoring import OUTPUTS


class _ProfileQuery(VersionQuery):
    profile = fields.String(
        validate=validate.Regexp(NAME), metadata=about("Calibrate to one parser.")
    )


class _WithEstimate(Schema):
    estimate = fields.String(
        validate=validate.Regexp(TOKEN),
        metadata=about("The token of an estimate of the parser, in place of a profile."),
    )


class EstimateQuery(VersionQuery, EncodingQuery):
    method = choice(options.WITH_PROBABILITIES, None, "By default the grammar's own.")


class ParsingQuery(EstimateQuery):
    format = choice(("conllu", "json"), "conllu", "Of the job's result.")


class RepairQuery(_ProfileQuery, EncodingQuery, _WithEstimate):
    rules = choice(RULES, None, "Make no change that gives the UD validator a new error.")
    lang = fields.String(
        validate=validate.Regexp(LANGUAGE), metadata=about("For the rules, such as en.")
    )
    method = choice(options.WITH_PROBABILITIES, None, "By default the grammar's own.")
    lead = fields.Float(
        validate=validate.Range(0, 1, min_inclusive=False),
        metadata=about("By how much a revision must be likelier. By default it suits the parser."),
    )
    force = fields.Boolean(
        load_default=False, metadata=about("Repair input that seems to be in another scheme.")
    )


class SignatureQuery(_ProfileQuery):
    method = choice(METHODS, None, "By default the grammar's own, or wall with a formula.")
    formula = choice(options.FORMULAS, "0", "How simulations weight all, high and wall.")


class ScoreQuery(SignatureQuery, EncodingQuery, _WithEstimate):
    revisions = choice(
        options.REVISIONS, "tree", "Those that leave a valid tree, any (with cycles), or none."
    )
    alternatives = fields.Integer(
        load_default=0,
        validate=validate.Range(0, options.ALTERNATIVES[-1]),
        metadata=about("Give each word so many of its likeliest other analyses."),
    )
    reasons = fields.Boolean(
        load_default=False, metadata=about("Give each doubtful word a reason and examples.")
    )
    groups = fields.Boolean(
        load_default=True, metadata=about("Whether to give consistency groups.")
    )
    columns = columns_field("Besides the arcs, proofread these against the grammar's treebank.")
    top = fields.String(
        validate=validate.Regexp(AMOUNT, error="Give a number such as 50 or a share such as 5%25."),
        metadata=about("Also list the most suspect words: a number, or a share such as 5%."),
    )
    threshold = fields.Float(metadata=about("Also list the words with this score or less."))


class DirectScoreQuery(ScoreQuery):
    suspects_only = fields.Boolean(
        load_default=False,
        metadata=about("With `top` or `threshold`: leave `sentences` and `groups` empty."),
    )
    highlight = fields.Boolean(
        load_default=False, metadata=about("In CoNLL-U, add ConlluEditor's highlight comments.")
    )


class ScoringQuery(ScoreQuery):
    format = choice(tuple(OUTPUTS), "ndjson", "Of the result.")

    class Meta:
        # Ranking the words would hold the whole corpus in memory.
        exclude = ("top", "threshold")


class Sentence(Schema):
    file = fields.String(allow_none=True, metadata=about("Only where several were sent."))

    class Meta:
        # A response gives the groups of all its sentences in one list.
        include = fields_of(SentenceResult, without=["file", "groups"])


class Suspect(Schema):
    file = fields.String(allow_none=True)
    line = fields.Integer(required=True, metadata=about("The word's own line."))
    sentence = fields.Integer(required=True, metadata=about("An index into `sentences`."))
    index = fields.Integer(required=True, metadata=about("The `index` of its sentence."))
    sent_id = fields.String(required=True, allow_none=True)

    class Meta:
        include = fields_of(WordResult)


class _Provenance(Schema):
    signature = fields.String(required=True, metadata=about("All that the scores depend on."))
    grammar = fields.Nested(GrammarId, required=True)
    calibrated = fields.Boolean(metadata=about("For probabilities: whether they are calibrated."))
    estimate = fields.Nested(Estimate)
    warnings = list_of(Remark, metadata=about("Remarks on input that was read."))


class Signature(_Provenance):
    scheme = fields.Nested(Scheme, required=True)
    confidence = fields.String(
        required=True, allow_none=True, metadata=about("The key in MISC that the profile reads.")
    )
    max_words = fields.Integer(metadata=about("For the encoder: the limit of a direct request."))


class _Report(_Provenance):
    problems = list_of(Remark, metadata=about("Sentences that were skipped."))


class Scores(_Report):
    sentences = list_of(Sentence)
    groups = list_of(schema_of(Group), metadata=about("Those that the words name."))
    suspects = list_of(Suspect, required=False, metadata=about("With `top` or `threshold`."))


class Change(Schema):
    file = fields.String(allow_none=True)
    line = fields.Integer(required=True)
    index = fields.Integer(required=True, metadata=about("The position of its sentence."))
    sent_id = fields.String(required=True, allow_none=True)
    id = fields.Integer(required=True)
    form = fields.String(required=True)
    head = fields.Integer(required=True)
    deprel = fields.String(required=True)
    revision = fields.Nested(schema_of(Revision), required=True)


class Changes(_Report):
    conclusion = fields.String(metadata=about("If an estimate of the parser set the lead."))
    words = fields.Integer(required=True)
    changes = list_of(Change)


class AttachedWord(Schema):
    id = fields.Integer(required=True)
    form = fields.String(required=True)
    lemma = fields.String(required=True)
    upos = fields.String(required=True)
    xpos = fields.String(required=True)
    feats = fields.String(required=True)
    head = fields.Integer(required=True)
    deprel = fields.String(required=True)
    probability = fields.Float(
        required=True,
        allow_none=True,
        metadata=about("Of its head and label. Null if both were given."),
    )


class CompletedSentence(Schema):
    file = fields.String(allow_none=True)
    line = fields.Integer(required=True)
    index = fields.Integer(required=True)
    sent_id = fields.String(required=True, allow_none=True)
    words = list_of(AttachedWord)


class Parses(_Report):
    sentences = list_of(CompletedSentence)
    words = fields.Integer(required=True)
    attached = fields.Integer(required=True, metadata=about("How many got a head or a label."))
