"""The route that projects a treebank into another language."""

from collections.abc import Iterable, Iterator

from flask import Response

from treeproof.errors import InputError, quote
from treeproof.projection import settings
from treeproof.projection.rules.files import pack_text
from treeproof.projection.settings import ProjectionSettings
from treeproof_service.api import slow_methods
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import accepted
from treeproof_service.api.schemas import projections as schemas
from treeproof_service.api.schemas.jobs import Job
from treeproof_service.api.schemas.parameters import Arguments
from treeproof_service.api.uploads.reading import job_parts
from treeproof_store.jobs.client import Part
from treeproof_store.jobs.kinds.projection import PROJECTION, ProjectionArguments

routes = Blueprint("projections", __name__, url_prefix="/v1", description="Make a first treebank.")


@routes.post("/projections")
@routes.doc(requestBody=schemas.BODY)
@routes.arguments(schemas.ProjectionQuery, location="query")
@routes.response(202, Job)
def project_treebank(query: Arguments) -> Response:
    """Project trees onto their translations. The job's result is the new treebank, as CoNLL-U."""
    config = context().config
    parts = job_parts(config, query.pop("encoding", None))
    wanted = ProjectionSettings(**slow_methods.with_listed_encoder(query))
    arguments = ProjectionArguments(wanted, config.max_sentence_words)
    return accepted(context().jobs.submit(PROJECTION, arguments, _checked(parts, wanted)))


def _checked(parts: Iterable[Part], wanted: ProjectionSettings) -> Iterator[Part]:
    """Pass the files on, and refuse the faults that show without reading the sentences."""
    seen: list[str] = []
    for field, upload in parts:
        name = field or ""
        if name in seen:
            raise InputError(f"The form has two files under {quote(name)}. Join them into one.")
        seen.append(name)
        if name not in settings.FILES:
            break
        if name == "rules":
            text, file = pack_text(upload)
            upload = upload._replace(chunks=[text.encode()], file=file, encoding=None)
        yield name, upload
    wanted.check_files(seen)
