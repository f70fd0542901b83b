"""Generates the schema of a response from the msgspec Struct that the response is encoded from.

A field is described once, on its type, as in `head: Annotated[int, "0 for the root."]`. An enum
gives the values of a string, and so does `Meta(extra_json_schema={"enum": [...]})`.

Where a response has more fields than its Struct, its schema takes the rest from `fields_of`:

    class Suspect(Schema):
        line = fields.Integer(required=True)

        class Meta:
            include = fields_of(WordResult)
"""

from collections.abc import Collection, Mapping
from functools import cache
from typing import Any, get_type_hints

from marshmallow import Schema, fields, validate
from msgspec import Struct, inspect

from treeproof.consistency.groups import Place
from treeproof.diagrams.results import DiagramResult
from treeproof.grammar.results import WordResult

NestedSchemas = Mapping[type[Struct], type[Schema]]

# A component of openapi.yaml has the name of its Struct, unless it was released under another.
_COMPONENT_NAMES: dict[type[Struct], str] = {
    DiagramResult: "Diagram",
    Place: "Instance",
    WordResult: "Word",
}


@cache
def schema_of(struct: type[Struct]) -> type[Schema]:
    return Schema.from_dict(fields_of(struct), name=_COMPONENT_NAMES.get(struct, struct.__name__))


def fields_of(
    struct: type[Struct], without: Collection[str] = (), nested: NestedSchemas | None = None
) -> dict[str, "fields.Field[Any]"]:
    """Return a marshmallow field for each field of the Struct's JSON.

    The Structs in those fields get generated schemas too, unless `nested` gives theirs.
    """
    info = inspect.type_info(struct)
    assert isinstance(info, inspect.StructType)
    hints, generated = get_type_hints(struct, include_extras=True), {}
    for field in info.fields:
        if field.name in without:
            continue
        may_be_absent = struct.__struct_config__.omit_defaults and not field.required
        converted = _convert(field.type, nested or {})
        converted.required = not may_be_absent
        # Where None is the default and defaults are omitted, the JSON never has a null.
        if may_be_absent and field.default is None:
            converted.allow_none = False
        for note in getattr(hints[field.name], "__metadata__", ()):
            if isinstance(note, str):
                converted.metadata = {"description": note}
        generated[field.encode_name] = converted
    return generated


def _convert(
    annotation: inspect.Type, nested: NestedSchemas, **options: Any
) -> "fields.Field[Any]":
    match annotation:
        case inspect.Metadata(type=inner, extra_json_schema={"enum": choices}):
            return _convert(inner, nested, validate=validate.OneOf(choices), **options)
        case inspect.UnionType(types=(inner, inspect.NoneType())):
            return _convert(inner, nested, allow_none=True, **options)
        case inspect.StructType(cls=struct):
            return fields.Nested(nested.get(struct) or schema_of(struct), **options)
        case inspect.ListType(item_type=item) | inspect.VarTupleType(item_type=item):
            return fields.List(_convert(item, nested), **options)
        case inspect.DictType(value_type=inspect.AnyType()):
            return fields.Dict(**options)
        case inspect.DictType(key_type=key, value_type=value):
            return fields.Dict(_convert(key, nested), _convert(value, nested), **options)
        case inspect.EnumType(cls=enum):
            return fields.String(validate=validate.OneOf([each.value for each in enum]), **options)
        case inspect.StrType():
            return fields.String(**options)
        case inspect.IntType():
            return fields.Integer(**options)
        case inspect.FloatType():
            return fields.Float(**options)
        case inspect.BoolType():
            return fields.Boolean(**options)
    raise TypeError(f"No schema can be generated for {annotation}. Add a case for it here.")
