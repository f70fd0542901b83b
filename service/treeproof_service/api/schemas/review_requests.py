"""The schemas of the requests to the review routes."""

from marshmallow import Schema, fields, validate

from treeproof.consistency.settings import INSTANCES
from treeproof.decisions.records import CELL
from treeproof.names import NAME
from treeproof.review import queue, settings
from treeproof.review.settings import ReviewSettings
from treeproof.review.stored import groups, history
from treeproof_service.api.schemas.audits import AuditQuery
from treeproof_service.api.schemas.bodies import CORPUS_BODY, TREEBANK_BODY
from treeproof_service.api.schemas.parameters import Arguments, Query, VersionQuery
from treeproof_service.api.schemas.shorthands import about, choice
from treeproof_store.reviews import store

_LARGEST = 999_999_998
# This matches one line of text that has no control character.
_LINE = r"^[^\x00-\x1f\x7f-\x9f]{1,200}$(?!\n)"


def _path(name: str, example: str, **schema: str) -> Arguments:
    return {"in": "path", "name": name, "schema": {"type": "string", **schema}, "example": example}


REVIEW = _path("id", "r-0123456789abcdef", pattern=store.ID)
GROUP = _path("group", "g-5be1c0d2")
ACTION = _path("action", "my-first", pattern=NAME) | {
    "description": "An id that the sender makes up, so that sending it twice does it once."
}
HOLDER = _path("holder", "my-tab", pattern=NAME) | {
    "description": "A name that the sender makes up for itself. It has one claim at a time."
}
BODY = CORPUS_BODY | {
    "description": "Dependency trees as for scoring, Penn trees, or in mode parse what that takes. "
    "In a multipart form, the "
    "field `treebank` may hold a treebank to learn from, in place of a stored grammar, "
    "and each file under `second_opinion` another parser's output."
}

OPTIONAL_TREEBANK = TREEBANK_BODY | {
    "required": False,
    "description": "The grammar's treebank, if the grammar does not hold it.",
}


def _number(least: int, description: str, most: int = _LARGEST, **more: object) -> fields.Integer:
    within = validate.Range(least, most)
    return fields.Integer(validate=within, metadata=about(description), **more)  # type: ignore[arg-type]


def _line(description: str, *, required: bool = False) -> fields.String:
    one_line = validate.Regexp(_LINE, error="Give one line of up to 200 characters.")
    return fields.String(validate=one_line, required=required, metadata=about(description))


class ReviewQuery(AuditQuery, VersionQuery):
    mode = choice(settings.MODES, None, "By default check with a grammar, and audit without.")
    grammar = fields.String(validate=validate.Regexp(NAME))
    profile = fields.String(validate=validate.Regexp(NAME))
    words = _number(
        1,
        "About how many a sample has.",
        settings.SAMPLE_WORDS[-1],
        load_default=ReviewSettings.words,
    )
    seed = _number(0, "What draws a sample.", load_default=ReviewSettings.seed)
    annotators = fields.Boolean(
        metadata=about("Whether two files annotate one text. By default their sentences decide.")
    )
    title = _line("By default the name of its file.")
    author = _line("By default the name of the API key.")


class ItemQuery(Query):
    status = choice(queue.STATUSES, None, "Only items in this state.")
    label = fields.String(metadata=about("Only words that were uploaded with this label."))
    change = choice(queue.CHANGES, None, "Only words whose suggestion changes this.")
    group = fields.String(metadata=about("Only words in this consistency group."))
    after = _number(0, "The first items after this rank.", load_default=0)
    before = _number(1, "The last items before this rank.")
    limit = _number(1, "So many at most.", 200, load_default=50)


class PageQuery(Query):
    page = _number(1, "Ask for the next while the answer says `more`.", load_default=1)


class GroupsQuery(PageQuery):
    around = fields.String(metadata=about("In place of `page`, the one that has this group."))


class PhrasesQuery(PageQuery):
    instances = _number(
        1, "How many a variant lists.", INSTANCES[-1], load_default=groups.SHOWN_INSTANCES
    )


class PreviewQuery(Query):
    variant = fields.String(
        required=True,
        validate=validate.OneOf(history.VERDICTS[:2]),
        metadata=about("Which of the group's patterns is right."),
    )
    phrase = _number(1, "Only the instances of this phrase.")


class AuthorQuery(Query):
    author = _line("By default the name of the API key.")


class ExportQuery(Query):
    file = fields.String(metadata=about("Only this one of the review's `files`."))


_CELL = validate.Regexp(
    "^" + CELL.removeprefix(r"\A").removesuffix(r"\Z") + "$",
    error="Give up to 100 characters, with no space and no quote.",
)
_WIDE_CELL = validate.Regexp(
    r"^[^\x00-\x1f\x7f]{1,1000}$(?!\n)", error="Give one line of up to 1,000 characters."
)


class NewAnalysis(Schema):
    head = _number(0, "0 for the root.", required=True, strict=True)
    deprel = fields.String(required=True, validate=_CELL)
    tag = fields.String(validate=_CELL, metadata=about("For UPOS, or XPOS where there is none."))
    lemma = fields.String(validate=_WIDE_CELL)
    xpos = fields.String(validate=_WIDE_CELL)
    feats = fields.String(validate=_WIDE_CELL, metadata=about("The whole cell, or _ for none."))


class WordChoice(Schema):
    word = _number(0, "In a sample, 0 is the whole sentence.", required=True, strict=True)
    decision = fields.String(
        required=True, validate=validate.OneOf((*history.DECISIONS, history.AGREE))
    )
    revision = fields.Nested(NewAnalysis, metadata=about("`accept` has the suggestion by default."))


class SentenceChoices(Schema):
    sentence = _number(1, "Its number in the review.", required=True, strict=True)
    version = _number(0, "The one that the author saw.", required=True, strict=True)
    words = fields.List(fields.Nested(WordChoice), required=True, validate=validate.Length(min=1))


class GroupChoice(Schema):
    group = fields.String(required=True)
    version = _number(0, "The one that the author saw.", required=True, strict=True)
    verdict = fields.String(required=True, validate=validate.OneOf(history.VERDICTS))
    phrase = _number(1, "By default the whole group.", strict=True)


class Action(Schema):
    author = _line("By default the name of the API key.")
    sentences = fields.List(fields.Nested(SentenceChoices))
    groups = fields.List(fields.Nested(GroupChoice))


class NewTitle(Schema):
    title = _line("The review's name in the list.", required=True)


class _StrictBoolean(fields.Boolean):
    """marshmallow would also take 0, 1 and "yes"."""

    def _deserialize(self, value: object, *_: object, **__: object) -> bool:
        if not isinstance(value, bool):
            raise self.make_error("invalid")
        return value


class NewClaim(Schema):
    author = _line("By default the name of the API key.")
    sentence = _number(1, "The sentence to work on.", strict=True)
    rank = _number(1, "Its item in the queue.", strict=True)
    group = fields.String(validate=validate.Regexp(NAME), metadata=about("Or the group."))
    only_if_free = _StrictBoolean(metadata=about("Refuse it if someone else has claimed the same."))
