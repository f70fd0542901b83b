"""The schema of the health probes."""

from marshmallow import Schema, fields


class Status(Schema):
    status = fields.String(required=True)
