"""The JSON that INCEpTION sends, as far as we read it."""

from typing import TypeVar

import msgspec
from msgspec import Struct

from treeproof.errors import InputError, quote

LAYER = "de.tudarmstadt.ukp.dkpro.core.api.syntax.type.dependency.Dependency"
FEATURE = "DependencyType"


class _Part(Struct, rename="camel"):
    pass


class Metadata(_Part):
    layer: str
    feature: str
    project_id: int


class Document(_Part):
    xmi: str


class Message(_Part):
    metadata: Metadata
    type_system: str


class Prediction(Message):
    document: Document


class Training(Message):
    documents: list[Document]


class TrainingOutline(Message):
    """A training request without the text of its documents, which may be large."""

    documents: list[_Part]


Kind = TypeVar("Kind", bound=Message)


def decode(body: bytes | memoryview, kind: type[Kind]) -> Kind:
    try:
        message = msgspec.json.decode(body, type=kind)
    except (RecursionError, ValueError) as error:
        raise InputError(
            f"The body is not a request of INCEpTION's external recommender: {error}."
        ) from None
    layer, feature = message.metadata.layer, message.metadata.feature
    if (layer, feature) != (LAYER, FEATURE):
        raise InputError(
            f"The recommender is set to {quote(feature)} of {quote(layer.rpartition('.')[2])}. "
            f"Set it to the layer Dependency and its feature Relation ({FEATURE})."
        )
    return message
