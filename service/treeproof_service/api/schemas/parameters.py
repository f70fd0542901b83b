"""The parameters in the path and the query string that several routes share."""

from typing import Any

from marshmallow import Schema, fields, validate

from treeproof.names import NAME
from treeproof_service.api.schemas.shorthands import about

# A query string or a JSON body, after its schema has checked it.
Arguments = dict[str, Any]


NAME_PARAMETER = {
    "in": "path",
    "name": "name",
    "schema": {"type": "string", "pattern": NAME},
    "example": "example",
}
PROFILE_PARAMETER = {**NAME_PARAMETER, "name": "profile", "example": "my-parser"}


class Query(Schema):
    error_messages = {"unknown": "Unknown parameter. /docs lists those of each route."}  # noqa: RUF012


class VersionQuery(Query):
    version = fields.String(
        validate=validate.Length(min=1), metadata=about("A version other than the active one.")
    )


class EncoderQuery(Query):
    encoder = fields.String(
        metadata=about("Also train this pretrained model. It must be one that the server lists.")
    )


class EncodingQuery(Query):
    encoding = fields.String(metadata=about("Of text that is not Unicode, such as latin-1."))
