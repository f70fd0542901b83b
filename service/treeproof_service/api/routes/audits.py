"""The route that audits a treebank."""

from flask import Response

from treeproof.audit.settings import AuditSettings
from treeproof_service.api import slow_methods
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import accepted
from treeproof_service.api.schemas.audits import AuditQuery
from treeproof_service.api.schemas.bodies import TREEBANK_BODY
from treeproof_service.api.schemas.jobs import Job
from treeproof_service.api.schemas.parameters import Arguments
from treeproof_service.api.uploads.reading import job_parts
from treeproof_store.jobs.kinds.audit import AUDIT, AuditArguments

routes = Blueprint("audits", __name__, url_prefix="/v1", description="Proofread a treebank.")


@routes.post("/audits")
@routes.doc(requestBody=TREEBANK_BODY)
@routes.arguments(AuditQuery, location="query")
@routes.response(202, Job)
def audit_treebank(query: Arguments) -> Response:
    """Check a treebank against itself. The job's result is its findings, the most suspect first."""
    config = context().config
    parts = job_parts(config, query.pop("encoding", None))
    settings = AuditSettings(**slow_methods.with_listed_encoder(query))
    arguments = AuditArguments(settings, config.max_sentence_words, config.max_audit_words)
    return accepted(context().jobs.submit(AUDIT, arguments, parts))
