"""The schemas of the consistency route."""

from marshmallow import Schema, fields, validate

from treeproof.consistency import settings
from treeproof.consistency.settings import ConsistencySettings
from treeproof.trees.tree import POS_COLUMNS
from treeproof_service.api.schemas.bodies import PARSE_BODY
from treeproof_service.api.schemas.parameters import EncodingQuery
from treeproof_service.api.schemas.problems import Remark
from treeproof_service.api.schemas.shorthands import about, choice, counts, list_of

BODY = PARSE_BODY | {
    "description": "Penn trees, or dependency trees as for scoring. In a multipart form, the "
    "field `tables` may hold head and argument tables."
}


def _count(counts: range, default: int, description: str) -> fields.Integer:
    within = validate.Range(counts[0], counts[-1])
    return fields.Integer(load_default=default, validate=within, metadata=about(description))


class ConsistencyQuery(EncodingQuery):
    top = fields.Integer(validate=validate.Range(1), metadata=about("Only so many groups."))
    instances = _count(
        settings.INSTANCES, ConsistencySettings.instances, "How many a variant lists."
    )
    longest = _count(settings.LONGEST, ConsistencySettings.longest, "The most words in a nucleus.")
    back_off = fields.Boolean(load_default=False, metadata=about("Compare tags, not words."))
    annotators = fields.Boolean(
        metadata=about("Whether two files annotate one text. By default that is found out.")
    )
    pos = choice(POS_COLUMNS, "auto", "CoNLL: the column of tags.")
    possessives = fields.Boolean(load_default=False, metadata=about("Penn: check them too."))
    function_tags = fields.Boolean(load_default=False, metadata=about("Penn: compare them too."))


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
    instances = list_of(Instance)
    example = fields.String(metadata=about("The first instance among its neighbours."))
    in_treebank = fields.Boolean(metadata=about("In scores: the grammar's treebank has this one."))


class Nucleus(Schema):
    text = fields.String(required=True)
    variants = list_of(Variant)
    context = fields.String(metadata=about("What the instances share beside their words."))
    sureness = fields.Float(metadata=about("From 0 to 1, for ranking."))


class Group(Schema):
    id = fields.String(required=True)
    check = fields.String(required=True, validate=validate.OneOf(["internal", "external"]))
    patterns = fields.List(fields.String(), required=True, metadata=about("With _ for words."))
    nuclei = list_of(Nucleus)
    sureness = fields.Float()
    size = fields.Integer(metadata=about("How many instances the rarer variants have."))


class Groups(Schema):
    kind = fields.String(required=True, validate=validate.OneOf(["penn", "dependency"]))
    summary = counts("Of words, nuclei, inconsistent_nuclei, non_duplicate_nuclei and groups.")
    groups = list_of(Group)
    problems = list_of(Remark)
    warnings = list_of(Remark)
