"""Short ways to declare the fields that many schemas have."""

from collections.abc import Collection
from typing import Any

from marshmallow import Schema, fields, validate

from treeproof.trees.corrections import AUDITED_COLUMNS
from treeproof.trees.tree import LABEL_DEPTHS


def about(description: str) -> dict[str, Any]:
    return {"description": description}


def choice(choices: Collection[str], default: str | None, description: str) -> fields.String:
    defaults: dict[str, Any] = {} if default is None else {"load_default": default}
    return fields.String(validate=validate.OneOf(choices), metadata=about(description), **defaults)


def list_of(schema: type[Schema], **options: Any) -> "fields.List[Any]":
    return fields.List(fields.Nested(schema), **{"required": True, **options})


def counts(description: str, *, required: bool = True) -> fields.Dict:
    return fields.Dict(
        fields.String(), fields.Integer(), required=required, metadata=about(description)
    )


def columns_field(description: str) -> "fields.List[Any]":
    """It takes the names in one parameter with commas, or in several parameters."""
    names = "|".join(["all", *AUDITED_COLUMNS])
    error = f"Choose from {names.replace('|', ', ')}."
    each = fields.String(validate=validate.Regexp(f"^({names})(,({names}))*$", error=error))
    return fields.List(each, metadata=about(description))


def label_depth_field() -> fields.String:
    return choice(LABEL_DEPTHS, "auto", "How much of a label counts. SUD is detected.")
