"""The messages of INCEpTION's external recommender protocol."""

from marshmallow import Schema, fields

from treeproof.inception import messages
from treeproof_service.api.schemas.shorthands import about


class _Extensible(Schema):
    class Meta:
        unknown = "include"


class InceptionMetadata(_Extensible):
    layer = fields.String(required=True, metadata={"example": messages.LAYER})
    feature = fields.String(required=True, metadata={"example": messages.FEATURE})
    project_id = fields.Integer(required=True, data_key="projectId")


class InceptionDocument(_Extensible):
    xmi = fields.String(required=True)


class _Message(_Extensible):
    metadata = fields.Nested(InceptionMetadata, required=True)
    type_system = fields.String(required=True, data_key="typeSystem")


class InceptionPrediction(_Message):
    document = fields.Nested(InceptionDocument, required=True)


class InceptionTraining(_Message):
    documents = fields.List(fields.Nested(InceptionDocument), required=True)


class InceptionSuggestions(Schema):
    document = fields.String(required=True, metadata=about("XMI, with the predicted arcs."))


PREDICTION_BODY, TRAINING_BODY = (
    {"required": True, "content": {"application/json": {"schema": schema}}}
    for schema in (InceptionPrediction, InceptionTraining)
)
