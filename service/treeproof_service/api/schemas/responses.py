"""The schemas of what we answer. They document it; tests hold the answers to them."""

from typing import Any

from marshmallow import Schema, fields, validate

from treeproof_service.api.schemas.requests import about


def _list_of(schema: type[Schema], **options: Any) -> "fields.List[Any]":
    return fields.List(fields.Nested(schema), **{"required": True, **options})


def _counts(description: str, *, required: bool = True) -> fields.Dict:
    return fields.Dict(
        fields.String(), fields.Integer(), required=required, metadata=about(description)
    )


class Problem(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True, metadata=about("The cause and the remedy."))
    file = fields.String()
    line = fields.Integer()


class Status(Schema):
    status = fields.String(required=True)


class Remark(Schema):
    file = fields.String()
    line = fields.Integer(required=True, allow_none=True)
    message = fields.String(required=True)


class GrammarId(Schema):
    name = fields.String(required=True)
    version = fields.String(required=True)


class Revision(Schema):
    head = fields.Integer(required=True)
    deprel = fields.String(required=True)
    score = fields.Float(required=True)


class LikelierTag(Schema):
    tag = fields.String(required=True)
    probability = fields.Float(required=True)


class Example(Schema):
    sent_id = fields.String(required=True, allow_none=True)
    forms = fields.List(fields.String(), required=True)
    word = fields.Integer(required=True, metadata=about("The word with the suggested analysis."))
    head = fields.Integer(required=True)


class Word(Schema):
    id = fields.Integer(required=True)
    form = fields.String(required=True)
    head = fields.Integer(required=True)
    deprel = fields.String(required=True)
    score = fields.Float(required=True, metadata=about("Higher means better supported."))
    error_probability = fields.Float(required=True, allow_none=True)
    flagged = fields.Boolean(required=True, metadata=about("Whether a revision scores higher."))
    revision = fields.Nested(Revision, required=True, allow_none=True)
    consistency_groups = fields.List(fields.String(), required=True)
    likelier_tag = fields.Nested(LikelierTag, metadata=about("Only where the tag is suspect."))
    alternatives = _list_of(Revision, required=False, metadata=about("On request, best first."))
    reason = fields.String(metadata=about("On request, for a doubtful word."))
    examples = _list_of(Example, required=False, metadata=about("Of the revision, with a reason."))


class Sentence(Schema):
    file = fields.String(allow_none=True, metadata=about("Only where several were sent."))
    sent_id = fields.String(required=True, allow_none=True)
    line = fields.Integer(required=True)
    score = fields.Float(required=True, metadata=about("The mean of its words' scores."))
    expected_errors = fields.Float(required=True, allow_none=True)
    words = _list_of(Word)


class Suspect(Word):
    file = fields.String(allow_none=True)
    line = fields.Integer(required=True, metadata=about("The word's own line."))
    sentence = fields.Integer(required=True, metadata=about("An index into `sentences`."))
    sent_id = fields.String(required=True, allow_none=True)


class Instance(Schema):
    file = fields.String(required=True, allow_none=True)
    line = fields.Integer(required=True, allow_none=True, metadata=about("Where the tree starts."))
    start = fields.Integer(required=True, metadata=about("Overt words count from 1."))
    end = fields.Integer(required=True, metadata=about("The last word."))
    words = fields.List(fields.Integer(), required=True, metadata=about("Where variants differ."))
    sent_id = fields.String()


class Variant(Schema):
    analysis = fields.String(required=True)
    count = fields.Integer(required=True, metadata=about("Of all instances, listed or not."))
    instances = _list_of(Instance)
    example = fields.String(metadata=about("The first instance among its neighbours."))
    in_treebank = fields.Boolean(metadata=about("In scores: the grammar's treebank has this one."))


class Nucleus(Schema):
    text = fields.String(required=True)
    variants = _list_of(Variant)
    context = fields.String(metadata=about("What the instances share beside their words."))
    sureness = fields.Float(metadata=about("From 0 to 1, for ranking."))


class Group(Schema):
    id = fields.String(required=True)
    check = fields.String(required=True, validate=validate.OneOf(["internal", "external"]))
    patterns = fields.List(fields.String(), required=True, metadata=about("With _ for words."))
    nuclei = _list_of(Nucleus)
    sureness = fields.Float()
    size = fields.Integer(metadata=about("How many instances the rarer variants have."))


class Groups(Schema):
    kind = fields.String(required=True, validate=validate.OneOf(["penn", "dependency"]))
    summary = _counts("Of words, nuclei, inconsistent_nuclei, non_duplicate_nuclei and groups.")
    groups = _list_of(Group)
    problems = _list_of(Remark)
    warnings = _list_of(Remark)


class _Signed(Schema):
    signature = fields.String(required=True, metadata=about("All that the scores depend on."))
    grammar = fields.Nested(GrammarId, required=True)
    calibrated = fields.Boolean(metadata=about("For probabilities: whether a profile was used."))
    warnings = _list_of(Remark, metadata=about("Remarks on input that was read."))


class _Read(_Signed):
    problems = _list_of(Remark, metadata=about("Sentences that were skipped."))


class Scores(_Read):
    sentences = _list_of(Sentence)
    groups = _list_of(Group, metadata=about("Those that the words name."))
    suspects = _list_of(Suspect, required=False, metadata=about("With `top` or `threshold`."))


class Change(Schema):
    file = fields.String(allow_none=True)
    line = fields.Integer(required=True)
    sent_id = fields.String(required=True, allow_none=True)
    id = fields.Integer(required=True)
    form = fields.String(required=True)
    head = fields.Integer(required=True)
    deprel = fields.String(required=True)
    revision = fields.Nested(Revision, required=True)


class Changes(_Read):
    words = fields.Integer(required=True)
    changes = _list_of(Change)


class Profile(Schema):
    name = fields.String(required=True)
    id = fields.String(required=True, metadata=about("A hash of its sample."))
    words = fields.Integer(required=True)
    errors = fields.Integer(required=True)
    confidence = fields.String(required=True, allow_none=True, metadata=about("A key in MISC."))
    repair_lead = fields.Float(required=True, allow_none=True)


class NewProfile(Profile):
    grammar = fields.Nested(GrammarId, required=True)
    warnings = _list_of(Remark)


class BuildSettings(Schema):
    pos = fields.String(required=True)
    longest_ngram = fields.Integer(required=True)
    simulations = fields.Boolean(required=True)
    contrast = fields.Boolean(required=True)
    examples = fields.Boolean(required=True)


class _Summary(Schema):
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
    grammars = _list_of(ListedGrammar)


class Scheme(Schema):
    pos = fields.String(required=True)
    labels = _counts("How many words have each label.")
    tags = _counts("How many words have each tag.")


class Signature(_Signed):
    scheme = fields.Nested(Scheme, required=True)
    confidence = fields.String(
        required=True, allow_none=True, metadata=about("The key in MISC that the profile reads.")
    )


class Grammar(ListedGrammar):
    types = _counts("How many types each table of counts holds.")
    scheme = fields.Nested(Scheme, required=True)
    profiles = _list_of(Profile)
    versions = _list_of(Version)


class Count(Schema):
    grammar = fields.Nested(GrammarId, required=True)
    kind = fields.String(required=True)
    query = fields.String(required=True)
    count = fields.Integer(required=True)
    simulated = fields.Integer(metadata=about("For an n-gram, in a grammar with simulations."))
    arcs = _counts("For a pair, by label and the side of the head.", required=False)


class GateVerdict(Schema):
    passed = fields.Boolean(required=True)
    method = fields.String(required=True)
    ap = fields.Float(required=True, metadata=about("Average precision on the held-out parse."))
    previous_ap = fields.Float(required=True)
    tolerance = fields.Float(required=True)


class Build(GrammarId):
    active = fields.Boolean(required=True, metadata=about("False if the gate refused it."))
    previous = fields.String(
        required=True, allow_none=True, metadata=about("The version that was active before.")
    )
    gate = fields.Nested(GateVerdict, required=True, allow_none=True)
    existed = fields.Boolean(required=True, metadata=about("Whether it only had to be activated."))
    sentences = fields.Integer(required=True)
    words = fields.Integer(required=True)
    skipped = fields.Integer(required=True)
    problems = _list_of(Remark, metadata=about("The first 1,000 skipped sentences."))
    warnings = _list_of(Remark)
    profiles = fields.List(fields.String(), required=True, metadata=about("Those refitted."))


class JobResult(Build):
    """A build has all of these fields. Any other job sums up its result in fields of its own."""

    class Meta:
        unknown = "include"


class Job(Schema):
    id = fields.String(required=True)
    kind = fields.String(required=True, metadata=about("Such as build, scoring or audit."))
    submitted = fields.String(required=True, metadata={"format": "date-time"})
    state = fields.String(
        required=True,
        validate=validate.OneOf(["queued", "running", "finished", "failed", "cancelled"]),
    )
    progress = fields.Float(required=True, validate=validate.Range(0, 1))
    stage = fields.String(required=True, allow_none=True)
    result = fields.Nested(JobResult(partial=True), required=True, allow_none=True)
    result_url = fields.String(
        required=True, allow_none=True, metadata=about("Where the whole result is, once finished.")
    )
    error = fields.String(required=True, allow_none=True)
