from enum import StrEnum
from typing import Annotated, Any

import pytest
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema, fields
from msgspec import Meta, Struct, to_builtins

from treeproof_service.api.schemas.generated import fields_of, schema_of


class Side(StrEnum):
    LEFT = "left"
    RIGHT = "right"


class Arc(Struct):
    side: Side
    kind: Annotated[str, Meta(extra_json_schema={"enum": ["core", "oblique"]})]
    label: str | None = None


class Token(Struct, omit_defaults=True):
    id: Annotated[int, "Counted from 1."]
    arc: Arc | None
    scores: tuple[float, ...]
    counts: dict[str, int]
    misc: dict[str, Any]
    note: Annotated[str | None, "Only on request."] = None
    flagged: bool = False


@pytest.fixture
def components():
    spec = APISpec("test", "1", "3.1.0", plugins=[MarshmallowPlugin()])
    spec.components.schema("Token", schema=schema_of(Token))
    return spec.to_dict()["components"]["schemas"]


def test_types_and_descriptions_reach_the_spec(components):
    assert components["Token"]["properties"] == {
        "id": {"type": "integer", "description": "Counted from 1."},
        "arc": {"anyOf": [{"$ref": "#/components/schemas/Arc"}, {"type": "null"}]},
        "scores": {"type": "array", "items": {"type": "number"}},
        "counts": {"type": "object", "additionalProperties": {"type": "integer"}},
        "misc": {"type": "object", "additionalProperties": {}},
        "note": {"type": "string", "description": "Only on request."},
        "flagged": {"type": "boolean"},
    }
    assert components["Arc"]["properties"] == {
        "side": {"type": "string", "enum": ["left", "right"]},
        "kind": {"type": "string", "enum": ["core", "oblique"]},
        "label": {"type": ["string", "null"]},
    }


def test_a_field_with_a_default_is_optional_only_if_defaults_are_omitted(components):
    assert components["Token"]["required"] == ["arc", "counts", "id", "misc", "scores"]
    assert components["Arc"]["required"] == ["kind", "label", "side"]


def test_what_msgspec_encodes_is_valid_and_an_unknown_field_is_not():
    encoded = to_builtins(Token(1, Arc(Side.LEFT, "core"), (0.5,), {"det": 2}, {}))
    assert schema_of(Token)().validate(encoded) == {}
    assert schema_of(Token)().validate(encoded | {"lemma": "a"}).keys() == {"lemma"}


def test_a_nested_struct_can_be_given_a_schema_of_its_own():
    class ShortArc(Schema):
        side = fields.String()

    token = Schema.from_dict(fields_of(Token, nested={Arc: ShortArc}))(partial=True)
    assert token.validate({"arc": {"side": "up"}}) == {}
    assert token.validate({"arc": {"kind": "core"}}).keys() == {"arc"}


def test_a_type_with_no_schema_is_refused_unless_its_field_is_left_out():
    class Blob(Struct):
        size: int
        content: bytes

    assert fields_of(Blob, without=["content"]).keys() == {"size"}
    with pytest.raises(TypeError, match="BytesType"):
        fields_of(Blob)
