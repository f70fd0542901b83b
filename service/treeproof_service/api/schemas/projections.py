"""The schemas of the projection route."""

from typing import Any

from marshmallow import fields, validate

from treeproof.projection import settings
from treeproof.projection.settings import ProjectionSettings
from treeproof_service.api.schemas.bodies import form_body
from treeproof_service.api.schemas.parameters import EncoderQuery, EncodingQuery
from treeproof_service.api.schemas.shorthands import about, choice

_DEFAULT = ProjectionSettings()
BODY = form_body(
    "Source trees and their tagged translations. The other files are optional.",
    required=settings.FILES[:2],
    optional=settings.FILES[2:],
)


class _Stages(fields.List[str]):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        # ProjectionSettings checks the stages, and its message names the one that is unknown.
        return settings.stages_in(value)


class ProjectionQuery(EncodingQuery, EncoderQuery):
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
