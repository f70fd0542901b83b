"""The route that finds where trees contradict each other."""

from functools import partial

from flask import Response

from treeproof.consistency.penn.tables import Tables
from treeproof.consistency.reading import read_trees
from treeproof.consistency.report import find_groups
from treeproof.consistency.settings import ConsistencySettings
from treeproof.formats.decoding import Text
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import json_response
from treeproof_service.api.schemas import consistency as schemas
from treeproof_service.api.schemas.parameters import Arguments
from treeproof_service.api.uploads.reading import check_words, direct_parts

routes = Blueprint("consistency", __name__, url_prefix="/v1", description="Find contradictions.")

_TOO_LARGE = "Run `treeproof consistency` without a server, which has no such limit"


@routes.post("/consistency")
@routes.doc(requestBody=schemas.BODY)
@routes.arguments(schemas.ConsistencyQuery, location="query")
@routes.response(200, schemas.Groups)
def consistency(query: Arguments) -> Response:
    """Group the strings that are analysed in different ways, the surest and largest first."""
    config = context().config
    parts = direct_parts(config, query.pop("encoding", None), _TOO_LARGE)
    tables = None
    for field, (chunks, file, _) in parts:
        if field == "tables":
            tables = Tables("".join(Text(iter(chunks)).chunks()), file)
    uploads = (upload for field, upload in parts if field != "tables")
    trees = read_trees(uploads, config.max_sentence_words, partial(check_words, config, _TOO_LARGE))
    return json_response(find_groups(trees, ConsistencySettings(**query), tables))
