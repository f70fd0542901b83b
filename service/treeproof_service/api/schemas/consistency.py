"""The schemas of the consistency route."""

from marshmallow import Schema, fields, validate

from treeproof.consistency import settings
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.settings import ConsistencySettings
from treeproof.trees.tree import POS_COLUMNS
from treeproof_service.api.schemas.bodies import PARSE_BODY
from treeproof_service.api.schemas.generated import fields_of
from treeproof_service.api.schemas.parameters import EncodingQuery
from treeproof_service.api.schemas.problems import Remark
from treeproof_service.api.schemas.shorthands import about, choice, list_of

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


class Groups(Schema):
    problems = list_of(Remark)
    warnings = list_of(Remark)

    class Meta:
        include = fields_of(ConsistencyReport, without=("problems", "warnings"))
