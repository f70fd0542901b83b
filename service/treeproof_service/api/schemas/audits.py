"""The schemas of the audit route."""

from marshmallow import fields, validate

from treeproof.audit import settings
from treeproof.trees.tree import POS_COLUMNS
from treeproof_service.api.schemas.parameters import EncoderQuery, EncodingQuery
from treeproof_service.api.schemas.shorthands import about, choice, columns_field, label_depth_field


class AuditQuery(EncodingQuery, EncoderQuery):
    top = fields.Integer(
        validate=validate.Range(1), metadata=about("So many findings, however suspect they are.")
    )
    rules = choice(settings.RULES, None, "Also run the UD validator's and Udapi's checks.")
    lang = fields.String(
        validate=validate.Regexp(settings.LANGUAGE), metadata=about("For the rules, such as en.")
    )
    ignore = fields.List(choice(settings.COLUMNS, None, "A column that the model must not read."))
    columns = columns_field("What to proofread. By default arc alone.")
    threshold = fields.Float(
        validate=validate.Range(0, 1), metadata=about("Only findings with this score or less.")
    )
    mute = fields.List(fields.String(), metadata=about("A rule or a kind that is not reported."))
    pos = choice(POS_COLUMNS, "auto", "The column of tags: UPOS unless it is empty.")
    label_depth = label_depth_field()
