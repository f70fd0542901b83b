"""The routes of INCEpTION's external recommender.

INCEpTION is given the URL up to the last slash, and adds /predict or /train itself.
"""

from contextlib import suppress
from importlib.util import find_spec

from flask import Response, url_for
from redis import RedisError
from werkzeug import exceptions

from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import CHUNK_BYTES
from treeproof.grammar.results import Scorer
from treeproof.inception import messages
from treeproof.methods.options import Options
from treeproof_service.api import slow_methods
from treeproof_service.api.context import context
from treeproof_service.api.problems import problem
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import json_response
from treeproof_service.api.schemas import inception as schemas
from treeproof_service.api.schemas.parameters import NAME_PARAMETER
from treeproof_service.api.uploads.reading import direct_body, mapped_job_body
from treeproof_store.errors import NotFoundError
from treeproof_store.jobs.inception import ProjectTrainer

routes = Blueprint("inception", __name__, url_prefix="/v1/inception", description="For INCEpTION.")

_RETRY_SECONDS = "10"


@routes.before_request
def _require_cassis() -> None:
    if not find_spec("cassis"):
        raise exceptions.NotImplemented(
            "These routes need dkpro-cassis. Install treeproof with its extra `inception`."
        )


@routes.post("/<name>/predict", parameters=[NAME_PARAMETER])
@routes.doc(requestBody=schemas.PREDICTION_BODY)
@routes.response(200, schemas.InceptionSuggestions)
def predict(name: str) -> Response:
    """Suggest revisions and missing arcs, by the project's own grammar or else by the named one."""
    from treeproof.inception import recommender

    config = context().config
    message = messages.decode(direct_body(config, "Divide the document"), messages.Prediction)
    if not (scorer := _scorer(name, _trainer(name, message))):
        return json_response({"document": message.document.xmi})
    document = recommender.read(message, config.max_sentence_words)
    slow_methods.admit(
        scorer, document.batches + document.incomplete_batches, "Divide the document"
    )
    with slow_methods.one_at_a_time(scorer):
        return json_response({"document": recommender.predict(document, scorer)})


@routes.post("/<name>/train", parameters=[NAME_PARAMETER])
@routes.doc(requestBody=schemas.TRAINING_BODY)
@routes.response(204, headers={"Location": {"schema": {"type": "string"}, "description": "A job."}})
def train(name: str) -> Response:
    """Start to build the project's own grammar, inception-PROJECT-NAME. 429 while that goes on."""
    from treeproof.inception.documents import load_types

    # A project's documents may be too large for memory and slow to read, so the job reads them.
    body = mapped_job_body(context().config)
    message = messages.decode(memoryview(body), messages.TrainingOutline)
    load_types(message.type_system)
    upload = Upload(body[at : at + CHUNK_BYTES] for at in range(0, len(body), CHUNK_BYTES))
    job = _trainer(name, message).submit(upload, context().config.max_sentence_words)
    if job:
        return Response(status=204, headers={"Location": url_for("jobs.show_job", id=job["id"])})
    response = problem(429, "This project's grammar is being built. Train again when it is done.")
    response.headers["Retry-After"] = _RETRY_SECONDS
    return response


def _trainer(name: str, message: messages.Message) -> ProjectTrainer:
    project = message.metadata.project_id
    return ProjectTrainer(context().grammars.store, context().jobs, name, project)


def _scorer(name: str, trainer: ProjectTrainer) -> Scorer | None:
    """Score with the project's own grammar, or else with the named one.

    Return None if neither exists, but training has begun on the project's own.
    """
    with suppress(NotFoundError, RedisError):
        return context().grammars.scorer(trainer.name, None, Options())
    try:
        return context().grammars.scorer(name, None, Options())
    except NotFoundError:
        if trainer.has_begun():
            return None
        raise
