"""The request bodies that hold trees.

These schemas only document them. treeproof's own readers check the input, because marshmallow
would be too slow to load every word.
"""

from collections.abc import Sequence

from marshmallow import Schema, fields, validate

from treeproof.json_objects import Json
from treeproof_service.api.schemas.shorthands import about


class ParsedWord(Schema):
    id = fields.Integer(allow_none=True, metadata=about("By default its place, from 1."))
    form = fields.String(required=True, allow_none=True)
    lemma = fields.String(allow_none=True)
    upos = fields.String(allow_none=True)
    xpos = fields.String(allow_none=True)
    feats = fields.String(allow_none=True)
    head = fields.Integer(required=True, allow_none=True, metadata=about("0 for the root."))
    deprel = fields.String(required=True, allow_none=True)
    deps = fields.String(allow_none=True)
    misc = fields.String(allow_none=True)

    class Meta:
        unknown = "include"


class ParsedSentence(Schema):
    sent_id = fields.String(allow_none=True)
    words = fields.List(fields.Nested(ParsedWord), required=True, validate=validate.Length(min=1))

    class Meta:
        unknown = "include"


class ParsedSentences(Schema):
    sentences = fields.List(
        fields.Nested(ParsedSentence), required=True, validate=validate.Length(min=1)
    )

    class Meta:
        unknown = "include"


_EXAMPLE = "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"
TEXT = {"type": "string"}
BINARY = {"type": "string", "format": "binary"}
_FILES = {
    "text/plain": {"schema": TEXT, "example": _EXAMPLE},
    "application/octet-stream": {"schema": BINARY},
    "multipart/form-data": {
        "schema": {"type": "object", "properties": {"file": BINARY}, "required": ["file"]}
    },
}


def form_body(description: str, required: Sequence[str], optional: Sequence[str] = ()) -> Json:
    """Describe a multipart form that has one file in each of the given fields."""
    files = dict.fromkeys([*required, *optional], BINARY)
    schema = {"type": "object", "properties": files, "required": list(required)}
    content = {"multipart/form-data": {"schema": schema}}
    return {"required": True, "description": description, "content": content}


PARSE_BODY: Json = {
    "required": True,
    "description": "CoNLL in any format, under any type; uploaded files; or JSON. Gzip works.",
    "content": {**_FILES, "application/json": {"schema": ParsedSentences}},
}
_OPINIONS = " In a form, each file under `second_opinion` is another parser's output."
_WITH_OPINIONS = form_body("", ["file"], ["second_opinion"])["content"]
SCORED_BODY = PARSE_BODY | {
    "description": PARSE_BODY["description"] + _OPINIONS,
    "content": PARSE_BODY["content"] | _WITH_OPINIONS,
}
TREEBANK_BODY = {
    "required": True,
    "description": "Files, as for scoring. The job reads them, and fails if they are no treebank.",
    "content": _FILES,
}
CORPUS_BODY: Json = TREEBANK_BODY | {
    "description": "CoNLL or JSON, as for scoring. The job reads it, and fails if it is no parse."
}
SCORED_CORPUS_BODY = CORPUS_BODY | {
    "description": CORPUS_BODY["description"] + _OPINIONS,
    "content": _FILES | _WITH_OPINIONS,
}
SAMPLE_BODY = form_body(
    f"One parser's output, and if possible its corrected copy.{_OPINIONS}",
    ["parse"],
    ["gold", "second_opinion"],
)
_UNPARSED = "CoNLL with empty cells, or plain text with one tokenised sentence on each line."
UNPARSED_BODY = PARSE_BODY | {"description": f"{_UNPARSED} In JSON, head and deprel may be null."}
UNPARSED_CORPUS_BODY = TREEBANK_BODY | {"description": f"{_UNPARSED} The job reads it."}
