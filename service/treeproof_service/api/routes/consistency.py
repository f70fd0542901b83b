"""The route that finds where trees contradict each other."""

from functools import partial

from flask import Response
from marshmallow import fields, validate

from treeproof.consistency import settings
from treeproof.consistency.penn.tables import Tables
from treeproof.consistency.reading import read_trees
from treeproof.consistency.report import find_groups
from treeproof.consistency.settings import ConsistencySettings
from treeproof.formats.decoding import Text
from treeproof.trees.tree import POS_COLUMNS
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint, answer
from treeproof_service.api.schemas import requests, responses
from treeproof_service.api.schemas.requests import about, choice
from treeproof_service.api.uploads.reading import check_words, direct_parts

routes = Blueprint("consistency", __name__, url_prefix="/v1", description="Find contradictions.")

_TOO_LARGE = "Run `treeproof consistency` without a server, which has no such limit"
_BODY = requests.PARSE_BODY | {
    "description": "Penn trees, or dependency trees as for scoring. In a multipart form, the "
    "field `tables` may hold head and argument tables."
}


def _count(counts: range, default: int, description: str) -> fields.Integer:
    within = validate.Range(counts[0], counts[-1])
    return fields.Integer(load_default=default, validate=within, metadata=about(description))


class ConsistencyQuery(requests.EncodingQuery):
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


@routes.post("/consistency")
@routes.doc(requestBody=_BODY)
@routes.arguments(ConsistencyQuery, location="query")
@routes.response(200, responses.Groups)
def consistency(query: requests.Arguments) -> Response:
    """Group the strings that are analysed in different ways, the surest and largest first."""
    config = context().config
    parts = direct_parts(config, query.pop("encoding", None), _TOO_LARGE)
    tables = None
    for field, (chunks, file, _) in parts:
        if field == "tables":
            tables = Tables("".join(Text(iter(chunks)).chunks()), file)
    uploads = (upload for field, upload in parts if field != "tables")
    trees = read_trees(uploads, config.max_sentence_words, partial(check_words, config, _TOO_LARGE))
    return answer(find_groups(trees, ConsistencySettings(**query), tables))
