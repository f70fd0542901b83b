"""The base of what is written as JSON a word at a time."""

from msgspec import Struct


class Result(Struct, gc=False, omit_defaults=True):
    """A field with a default is left out of the JSON while it has that value.

    The string in a field's `Annotated[...]` is its description in openapi.yaml.

    Results hold no cycles, and a request makes hundreds of thousands.
    """
