"""The schemas of an error response, and of a remark on one line of the input."""

from marshmallow import Schema, fields

from treeproof_service.api.schemas.shorthands import about


class Problem(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True, metadata=about("The cause and the remedy."))
    file = fields.String()
    line = fields.Integer()
    max_words = fields.Integer(metadata=about("The limit, if it is the encoder's own."))


class Remark(Schema):
    file = fields.String()
    line = fields.Integer(required=True, allow_none=True)
    message = fields.String(required=True)
    code = fields.String(metadata=about("Its kind. Only what the first release stored has none."))
    index = fields.Integer(metadata=about("Its sentence's position in the file, from 0."))
    sent_id = fields.String(allow_none=True, metadata=about("With `index`."))
