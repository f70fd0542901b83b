"""The schemas of what clients send."""

from collections.abc import Collection
from typing import Any

from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from treeproof.checking.suspects import AMOUNT
from treeproof.methods import options
from treeproof.methods.registry import METHODS
from treeproof.methods.settings import LONGEST_NGRAMS, Settings
from treeproof.names import NAME
from treeproof.trees.tree import POS_COLUMNS

Arguments = dict[str, Any]

_MESSAGES = {"unknown": "Unknown parameter. /docs lists those of each route."}


def about(description: str, **more: Any) -> dict[str, Any]:
    return {"description": description, **more}


def choice(choices: Collection[str], default: str | None, description: str) -> fields.String:
    defaults: dict[str, Any] = {} if default is None else {"load_default": default}
    return fields.String(validate=validate.OneOf(choices), metadata=about(description), **defaults)


class Query(Schema):
    error_messages = _MESSAGES


class VersionQuery(Query):
    version = fields.String(
        validate=validate.Length(min=1), metadata=about("A version other than the active one.")
    )


class EncodingQuery(Query):
    encoding = fields.String(metadata=about("Of text that is not Unicode, such as latin-1."))


class _ProfileQuery(VersionQuery):
    profile = fields.String(
        validate=validate.Regexp(NAME), metadata=about("Calibrate to one parser.")
    )


class RepairQuery(_ProfileQuery, EncodingQuery):
    lead = fields.Float(
        validate=validate.Range(0, 1, min_inclusive=False),
        metadata=about("By how much a revision must be likelier. By default, enough to be sure."),
    )
    force = fields.Boolean(
        load_default=False, metadata=about("Repair input that seems to be in another scheme.")
    )


class CalibrationQuery(VersionQuery, EncodingQuery):
    confidence = fields.String(
        metadata=about("The key in MISC of the parser's own confidence. By default it is found.")
    )


class SignatureQuery(_ProfileQuery):
    method = choice(METHODS, None, "By default contrast, or wall with a formula.")
    formula = choice(options.FORMULAS, "0", "How simulations weight all, high and wall.")


class ScoreQuery(SignatureQuery, EncodingQuery):
    revisions = choice(
        options.REVISIONS, "tree", "Those that leave a valid tree, any (with cycles), or none."
    )
    alternatives = fields.Integer(
        load_default=0,
        validate=validate.Range(0, options.ALTERNATIVES[-1]),
        metadata=about("Give each word so many of its likeliest other analyses."),
    )
    reasons = fields.Boolean(
        load_default=False, metadata=about("Give each doubtful word a reason and examples.")
    )
    groups = fields.Boolean(
        load_default=True, metadata=about("Whether to give consistency groups.")
    )
    top = fields.String(
        validate=validate.Regexp(AMOUNT, error="Give a number such as 50 or a share such as 5%25."),
        metadata=about("Also list the most suspect words: a number, or a share such as 5%."),
    )
    threshold = fields.Float(metadata=about("Also list the words with this score or less."))


class DirectScoreQuery(ScoreQuery):
    highlight = fields.Boolean(
        load_default=False, metadata=about("In CoNLL-U, add ConlluEditor's highlight comments.")
    )


class BuildQuery(EncodingQuery):
    simulations = fields.Boolean(load_default=False, metadata=about("The formulas need them."))
    contrast = fields.Boolean(load_default=True, metadata=about("Train the contrast model."))
    examples = fields.Boolean(
        load_default=True, metadata=about("Keep the treebank's sentences, to show as examples.")
    )
    pos = choice(POS_COLUMNS, "auto", "The column of tags: UPOS unless it is empty.")
    longest_ngram = fields.Integer(
        load_default=Settings.longest_ngram,
        validate=validate.Range(LONGEST_NGRAMS[0], LONGEST_NGRAMS[-1]),
    )


class CountQuery(VersionQuery):
    ngram = fields.String(metadata=about("Such as `START det:DET NOUN-H`."))
    rule = fields.String(metadata=about("Such as `nsubj -> det:DET NOUN-H`."))
    subrule = fields.String(metadata=about("As a rule; `NOUN-H -> …` counts by head tag."))
    bigram = fields.String(metadata=about("As a subrule, with two elements."))
    pair = fields.String(metadata=about("Two tags, the left one first, such as `DET NOUN`."))

    @validates_schema
    def has_one_kind(self, query: dict[str, str], **_: Any) -> None:
        if sum(kind in query for kind in options.COUNT_KINDS) != 1:
            raise ValidationError(f"Give exactly one of {', '.join(options.COUNT_KINDS)}.")


class Activation(Schema):
    version = fields.String(required=True, validate=validate.Length(min=1))


class ParsedWord(Schema):
    """Documents the JSON that the reader takes. Loading each word here would be too slow."""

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
BINARY = {"type": "string", "format": "binary"}
_FILES = {
    "text/plain": {"schema": {"type": "string"}, "example": _EXAMPLE},
    "application/octet-stream": {"schema": BINARY},
    "multipart/form-data": {
        "schema": {"type": "object", "properties": {"file": BINARY}, "required": ["file"]}
    },
}
PARSE_BODY = {
    "required": True,
    "description": "CoNLL in any format, under any type; uploaded files; or JSON. Gzip works.",
    "content": {**_FILES, "application/json": {"schema": ParsedSentences}},
}
TREEBANK_BODY = {
    "required": True,
    "description": "Files, as for scoring. The job reads them, and fails if they are no treebank.",
    "content": _FILES,
}
CORPUS_BODY = TREEBANK_BODY | {
    "description": "CoNLL or JSON, as for scoring. The job reads it, and fails if it is no parse."
}
SAMPLE_BODY = {
    "required": True,
    "description": "About 2,000 words as one parser gave them, and their corrected copy.",
    "content": {
        "multipart/form-data": {
            "schema": {
                "type": "object",
                "properties": {"parse": BINARY, "gold": BINARY},
                "required": ["parse", "gold"],
            }
        }
    },
}
