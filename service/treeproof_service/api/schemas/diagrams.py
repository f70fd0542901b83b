"""The schemas of the routes that draw and compare diagrams."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from treeproof.diagrams.reading.schemes import SCHEMES
from treeproof.diagrams.results import DiagramResult, Placement
from treeproof.methods.registry import METHODS
from treeproof.names import NAME
from treeproof_service.api.schemas.bodies import form_body
from treeproof_service.api.schemas.generated import fields_of, schema_of
from treeproof_service.api.schemas.parameters import EncodingQuery, VersionQuery
from treeproof_service.api.schemas.problems import Remark
from treeproof_service.api.schemas.shorthands import about, choice

MEDIA_TYPES = {"json": "application/json", "svg": "image/svg+xml", "html": "text/html"}
_DETECTED = "By default it is detected."
_NEGOTIATED = "By default the Accept header decides."


def _each(schema: type[Schema], description: str) -> "fields.List[Any]":
    return fields.List(fields.Nested(schema), required=True, metadata=about(description))


class DiagramQuery(VersionQuery, EncodingQuery):
    scheme = choice(SCHEMES, None, _DETECTED)
    format = choice(MEDIA_TYPES, None, _NEGOTIATED)
    standalone = fields.Boolean(
        load_default=True,
        metadata=about("False leaves out the one style element, for a page with a strict policy."),
    )
    grammar = fields.String(
        validate=validate.Regexp(NAME), metadata=about("Colour the words that it doubts.")
    )
    method = choice(METHODS, None, "With a grammar. By default its own.")
    profile = fields.String(validate=validate.Regexp(NAME), metadata=about("With a grammar."))

    @validates_schema
    def has_its_grammar(self, query: dict[str, Any], **_: Any) -> None:
        if "grammar" not in query and query.keys() & {"version", "method", "profile"}:
            raise ValidationError(
                "version, method and profile go with a grammar. Add grammar=NAME."
            )


class ComparisonQuery(EncodingQuery):
    first_scheme = choice(SCHEMES, None, _DETECTED)
    second_scheme = choice(SCHEMES, None, _DETECTED)
    format = choice(["json", "html"], None, _NEGOTIATED)
    top = fields.Integer(
        validate=validate.Range(min=0), metadata=about("List only so many, those that differ most.")
    )


TWO_PARSES = form_body(
    "Two parses of the same text. Their tokens and sentences may differ.", ["first", "second"]
)


class _Remarks(Schema):
    problems = _each(Remark, "Sentences that were skipped.")
    warnings = _each(Remark, "Remarks on input that was read.")


class Diagrams(_Remarks):
    diagrams = _each(schema_of(DiagramResult), "In the order of the input.")


class Agreement(Schema):
    inheritance = fields.Float(required=True)
    orientation = fields.Float(required=True)
    role_and_parent = fields.Float(required=True)


class _Figures(Agreement):
    sentences = fields.Integer(required=True)
    words = fields.Integer(required=True)
    sentence_means = fields.Nested(Agreement, required=True)


class ComparisonSummary(_Figures):
    differing = fields.Integer(required=True)


class AgreementByLength(_Figures):
    length = fields.String(required=True)


class ComparedPlacement(Schema):
    diagram = fields.Integer(required=True, metadata=about("An index into its side's diagrams."))

    class Meta:
        include = fields_of(Placement)


class DifferingWord(Schema):
    first = fields.Nested(ComparedPlacement, required=True, allow_none=True)
    second = fields.Nested(ComparedPlacement, required=True, allow_none=True)
    inheritance = fields.Boolean(required=True)
    orientation = fields.Boolean(required=True)
    role_and_parent = fields.Boolean(required=True)


class Difference(Schema):
    sent_id = fields.String(required=True, allow_none=True)
    text = fields.String(required=True)
    words = _each(DifferingWord, "With the measures by which each still agrees.")
    first = _each(schema_of(DiagramResult), "Several, if this parse has divided the text.")
    second = _each(schema_of(DiagramResult), "Likewise.")


class Comparison(_Remarks):
    summary = fields.Nested(ComparisonSummary, required=True)
    by_length = _each(AgreementByLength, "Percentages of the words, as in the summary.")
    differences = _each(Difference, "The sentences that differ.")
