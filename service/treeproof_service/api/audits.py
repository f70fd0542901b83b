"""The route that audits a treebank."""

from dataclasses import asdict

from flask import Response
from marshmallow import fields, validate

from treeproof.audit import settings
from treeproof.audit.settings import AuditSettings
from treeproof.trees.tree import POS_COLUMNS
from treeproof_service.api import requests, responses
from treeproof_service.api.bodies import job_parts
from treeproof_service.api.context import context
from treeproof_service.api.jobs import accepted
from treeproof_service.api.requests import about, choice
from treeproof_service.api.routing import Blueprint

routes = Blueprint("audits", __name__, url_prefix="/v1", description="Proofread a treebank.")


class AuditQuery(requests.EncodingQuery):
    top = fields.Integer(
        validate=validate.Range(1), metadata=about("So many findings, however suspect they are.")
    )
    rules = choice(settings.RULES, None, "Also run the UD validator's and Udapi's checks.")
    lang = fields.String(
        validate=validate.Regexp(settings.LANGUAGE), metadata=about("For the rules, such as en.")
    )
    ignore = fields.List(choice(settings.COLUMNS, None, "A column that the model must not read."))
    pos = choice(POS_COLUMNS, "auto", "The column of tags: UPOS unless it is empty.")


@routes.post("/audits")
@routes.doc(requestBody=requests.TREEBANK_BODY)
@routes.arguments(AuditQuery, location="query")
@routes.response(202, responses.Job)
def audit_treebank(query: requests.Arguments) -> Response:
    """Check a treebank against itself. The job's result is its findings, the most suspect first."""
    config = context().config
    parts = job_parts(config, query.pop("encoding", None))
    arguments = {
        "settings": asdict(AuditSettings(**query)),
        "longest_sentence": config.max_sentence_words,
        "most_words": config.max_audit_words,
    }
    return accepted(context().jobs.submit("audit_treebank", parts, arguments))
