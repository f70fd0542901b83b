"""The route that projects a treebank into another language."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from flask import Response
from marshmallow import fields, validate

from treeproof.errors import InputError, quote
from treeproof.projection import settings
from treeproof.projection.rules.files import pack_text
from treeproof.projection.settings import ProjectionSettings
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.jobs import accepted
from treeproof_service.api.schemas import requests, responses
from treeproof_service.api.schemas.requests import about, choice
from treeproof_service.api.uploads.reading import job_parts
from treeproof_store.jobs.client import Part

routes = Blueprint("projections", __name__, url_prefix="/v1", description="Make a first treebank.")

_DEFAULT = ProjectionSettings()
_BODY = {
    "required": True,
    "description": "Source trees and their tagged translations. The other files are optional.",
    "content": {
        "multipart/form-data": {
            "schema": {
                "type": "object",
                "properties": dict.fromkeys(settings.FILES, requests.BINARY),
                "required": list(settings.FILES[:2]),
            }
        }
    },
}


class _Stages(fields.List[str]):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        # The settings check them, and name an unknown one.
        return settings.stages_in(value)


class ProjectionQuery(requests.EncodingQuery):
    rules = choice(settings.PACKS, None, "A shipped rule pack. By default ud, or the one sent.")
    skip = _Stages(choice(settings.STAGES, None, "A stage to leave out."))
    k = fields.Integer(
        load_default=_DEFAULT.k,
        validate=validate.Range(1, settings.MOST_TREES),
        metadata=about("How many of each sentence's best trees EM selection learns from."),
    )
    types = choice(settings.TYPES, _DEFAULT.types, "What the type of an arc is made of.")
    filter = fields.Boolean(load_default=False, metadata=about("Drop the poor trees."))
    min_confidence = fields.Float(
        validate=validate.Range(0, 1), metadata=about("Filter, and drop the trees below this.")
    )
    count_from = fields.Integer(
        validate=validate.OneOf([0, 1]), metadata=about("The index of a first word in the links.")
    )
    swapped = choice(settings.SWAPPED, None, "The alignment whose links are target-source.")


@routes.post("/projections")
@routes.doc(requestBody=_BODY)
@routes.arguments(ProjectionQuery, location="query")
@routes.response(202, responses.Job)
def project_treebank(query: requests.Arguments) -> Response:
    """Project trees onto their translations. The job's result is the new treebank, as CoNLL-U."""
    config = context().config
    parts = job_parts(config, query.pop("encoding", None))
    wanted = ProjectionSettings(**query)
    arguments = {"settings": asdict(wanted), "longest_sentence": config.max_sentence_words}
    return accepted(context().jobs.submit("project", _checked(parts, wanted), arguments))


def _checked(parts: Iterable[Part], wanted: ProjectionSettings) -> Iterator[Part]:
    """Refuse at once what can be seen without reading the sentences."""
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
