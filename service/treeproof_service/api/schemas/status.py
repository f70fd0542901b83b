"""The schemas of the health probes, and of the key in use."""

from marshmallow import Schema, fields


class Status(Schema):
    status = fields.String(required=True)


class KeyInUse(Schema):
    """Both are null in a service without keys."""

    name = fields.String(required=True, allow_none=True)
    scope = fields.String(required=True, allow_none=True)
