"""The routes that start a review, record its decisions and export its results."""

import io
from typing import Any

import msgspec
from flask import Response, request, send_file, url_for

from treeproof.audit.settings import AuditSettings
from treeproof.errors import InputError
from treeproof.names import check_name
from treeproof.review.editing.actions import Action
from treeproof.review.queue import Filter
from treeproof.review.settings import ReviewSettings
from treeproof_service.api import concurrency_limit, slow_methods
from treeproof_service.api.context import context
from treeproof_service.api.middleware.access import KEY_NAME
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import (
    JSON,
    OCTETS,
    accepted,
    json_response,
    negotiate_type,
)
from treeproof_service.api.schemas import review_requests, review_responses
from treeproof_service.api.schemas.bodies import BINARY
from treeproof_service.api.schemas.grammars import NewProfile
from treeproof_service.api.schemas.jobs import Job
from treeproof_service.api.schemas.parameters import PROFILE_PARAMETER, Arguments, EncodingQuery
from treeproof_service.api.uploads.reading import job_parts
from treeproof_service.reviews import actions, exports
from treeproof_service.reviews.review import Review
from treeproof_store.reviews import claims

routes = Blueprint("reviews", __name__, url_prefix="/v1", description="Decide on suspect words.")

_REVIEW_ID = [review_requests.REVIEW]
_EXPORTED = "The file, or a zip archive of several. As JSON, only what is left to check in DEPS."


def _open(id: str) -> Review:
    return context().reviews.open(id)


def _author(named: str | None) -> str:
    return named or request.environ.get(KEY_NAME) or "anonymous"


@routes.post("/reviews")
@routes.doc(requestBody=review_requests.BODY)
@routes.arguments(review_requests.ReviewQuery, location="query")
@routes.response(202, review_responses.Review)
def start_review(query: Arguments) -> Response:
    """Start a review. A job prepares it: ask for the review until its state is ready."""
    parts = job_parts(context().config, query.pop("encoding", None))
    title, author = query.pop("title", None), _author(query.pop("author", None))
    query = slow_methods.with_listed_encoder(query)
    of_audit = AuditSettings.__dataclass_fields__.keys() - {"top"}
    audit = {key: query.pop(key) for key in of_audit if key in query}
    query.setdefault("mode", "check" if "grammar" in query else "audit")
    settings = ReviewSettings(audit=AuditSettings(**audit), **query)
    review = context().reviews.start(parts, settings, title, author)
    response = json_response(review, 202)
    response.location = url_for(".show_review", id=review["id"])
    return response


@routes.get("/reviews")
@routes.response(200, review_responses.ReviewList)
def list_reviews() -> Response:
    """List the reviews, each with its progress."""
    return json_response(context().reviews.list())


@routes.get("/reviews/<id>", parameters=_REVIEW_ID)
@routes.response(200, review_responses.Review)
def show_review(id: str) -> Response:
    """Describe a review: its state, its progress and the values of its filters."""
    return json_response(context().reviews.show(id))


@routes.put("/reviews/<id>/title", parameters=_REVIEW_ID)
@routes.arguments(review_requests.NewTitle, as_kwargs=True)
@routes.response(200, review_responses.Review)
def rename_review(id: str, title: str) -> Response:
    """Give a review another title."""
    return json_response(context().reviews.rename(id, title))


@routes.delete("/reviews/<id>", parameters=_REVIEW_ID)
@routes.response(204)
def delete_review(id: str) -> Response:
    """Delete a review, with its files and all its decisions."""
    context().reviews.delete(id)
    return Response(status=204)


@routes.get("/reviews/<id>/items", parameters=_REVIEW_ID)
@routes.arguments(review_requests.ItemQuery, location="query", as_kwargs=True)
@routes.response(200, review_responses.Queue)
def list_items(id: str, after: int, limit: int, before: int | None = None, **by: str) -> Response:
    """Give a part of the queue."""
    return json_response(_open(id).items(Filter(**by), after, before, limit))


@routes.get("/reviews/<id>/sentences/<int:sentence>", parameters=_REVIEW_ID)
@routes.response(200, review_responses.ReviewedSentence)
def show_sentence(id: str, sentence: int) -> Response:
    """Give a sentence as it is after all decisions, with what speaks against it."""
    return json_response(_open(id).sentence(sentence))


@routes.put("/reviews/<id>/actions/<action>", parameters=[*_REVIEW_ID, review_requests.ACTION])
@routes.arguments(review_requests.Action)
@routes.response(200, review_responses.Outcome)
def decide(body: Arguments, id: str, action: str) -> Response:
    """Save decisions on words and verdicts on groups: all of them, or none.

    A change that would break a tree gets 422, and one that conflicts with a decision made
    since the named version gets 409.
    """
    try:
        wanted = msgspec.convert(body | {"author": _author(body.get("author"))}, Action)
    except msgspec.ValidationError as error:
        raise InputError(f"The action is not valid: {error}.") from None
    return json_response(actions.decide(_open(id), check_name(action, "action"), wanted))


@routes.delete("/reviews/<id>/actions/<action>", parameters=[*_REVIEW_ID, review_requests.ACTION])
@routes.arguments(review_requests.AuthorQuery, location="query", as_kwargs=True)
@routes.response(200, review_responses.Outcome)
def undo(id: str, action: str, author: str | None = None) -> Response:
    """Undo an action, unless a later one has decided on the same word or depends on it."""
    return json_response(actions.undo(_open(id), action, _author(author)))


@routes.put("/reviews/<id>/claims/<holder>", parameters=[*_REVIEW_ID, review_requests.HOLDER])
@routes.arguments(review_requests.NewClaim)
@routes.response(200, review_responses.ClaimOutcome)
def claim(body: Arguments, id: str, holder: str) -> Response:
    """Say which sentence or group you are working on, and learn where the others are."""
    review, only_if_free = _open(id), body.pop("only_if_free", False)
    wanted = msgspec.convert(body | {"author": _author(body.get("author"))}, claims.Claim)
    granted, others = review.claims.take(check_name(holder, "holder"), wanted, only_if_free)
    outcome = {"granted": granted, "seconds": claims.SECONDS, "others": others}
    return json_response(
        outcome | {"progress": review.progress(), "round": len(review.header.rounds)}
    )


@routes.delete("/reviews/<id>/claims/<holder>", parameters=[*_REVIEW_ID, review_requests.HOLDER])
@routes.response(204)
def release_claim(id: str, holder: str) -> Response:
    """Give up a claim before it expires."""
    _open(id).claims.release(check_name(holder, "holder"))
    return Response(status=204)


@routes.get("/reviews/<id>/groups", parameters=_REVIEW_ID)
@routes.arguments(review_requests.GroupsQuery, location="query", as_kwargs=True)
@routes.response(200, review_responses.GroupPage)
def list_groups(id: str, page: int, around: str | None = None) -> Response:
    """List the consistency groups, with their verdicts."""
    return json_response(_open(id).groups(page, around))


@routes.get("/reviews/<id>/groups/<group>", parameters=[*_REVIEW_ID, review_requests.GROUP])
@routes.arguments(review_requests.PhrasesQuery, location="query", as_kwargs=True)
@routes.response(200, review_responses.PhrasePage)
def show_group(id: str, group: str, page: int, instances: int) -> Response:
    """Give a group's phrases, each with its two variants, as the trees are after all decisions."""
    return json_response(_open(id).group(group, page, instances))


@routes.get("/reviews/<id>/groups/<group>/preview", parameters=[*_REVIEW_ID, review_requests.GROUP])
@routes.arguments(review_requests.PreviewQuery, location="query", as_kwargs=True)
@routes.response(200, review_responses.Preview)
def preview(id: str, group: str, variant: str, phrase: int | None = None) -> Response:
    """Say what it would change to give every instance of a dependency group one variant."""
    return json_response(_open(id).preview(group, variant, phrase))


@routes.get("/reviews/<id>/problems", parameters=_REVIEW_ID)
@routes.arguments(review_requests.PageQuery, location="query", as_kwargs=True)
@routes.response(200, review_responses.RemarkPage)
def list_problems(id: str, page: int) -> Response:
    """List the broken sentences of the upload, and the warnings."""
    return json_response(_open(id).remarks(page))


@routes.get("/reviews/<id>/export", parameters=_REVIEW_ID)
@routes.arguments(review_requests.ExportQuery, location="query", as_kwargs=True)
@routes.response(200, BINARY, content_type=OCTETS, description=_EXPORTED)
@routes.alt_response(200, schema=review_responses.ExportNotes, description=_EXPORTED, success=True)
def export_review(id: str, file: str | None = None) -> Any:
    """Download the upload, with the decided cells and the DEPS that mirror them changed."""
    wanted = negotiate_type(OCTETS, JSON)
    files, warnings = exports.corrected(_open(id), file)
    if wanted == JSON:
        remarks = [warning.to_json(with_file=True) for warning in warnings]
        return json_response({"files": [name for name, _ in files], "warnings": remarks})
    name, content = files[0] if len(files) == 1 else ("corrected.zip", exports.archive(files))
    name = exports.path_of(name)[-1]
    response = send_file(io.BytesIO(content), OCTETS, True, name, conditional=False)
    response.headers["Treeproof-Warnings"] = len(warnings)
    return response


@routes.get("/reviews/<id>/log", parameters=_REVIEW_ID)
@routes.response(200, review_responses.Log)
def show_log(id: str) -> Response:
    """Give the decisions with their authors, as `treeproof apply` reads them."""
    return json_response(exports.log(_open(id)))


@routes.get("/reviews/<id>/history", parameters=_REVIEW_ID)
@routes.response(200, review_responses.FullHistory)
def show_history(id: str) -> Response:
    """Give every decision and verdict, also those that were replaced or agreed with."""
    return json_response(exports.history(_open(id)))


@routes.post("/reviews/<id>/rounds", parameters=_REVIEW_ID)
@routes.doc(requestBody=review_requests.OPTIONAL_TREEBANK)
@routes.arguments(EncodingQuery, location="query", as_kwargs=True)
@routes.response(202, Job)
def learn(id: str, encoding: str | None = None) -> Response:
    """Learn from the corrections: build a version that is not active, and rank the rest again."""
    parts = job_parts(context().config, encoding)
    return accepted(context().reviews.rounds(id).start(parts))


@routes.get("/reviews/<id>/rounds", parameters=_REVIEW_ID)
@routes.response(200, review_responses.Rounds)
def list_rounds(id: str) -> Response:
    """List the rounds of learning, each with the accuracy on the sentences finished in it."""
    return json_response(context().reviews.rounds(id).describe())


@routes.put("/reviews/<id>/profiles/<profile>", parameters=[*_REVIEW_ID, PROFILE_PARAMETER])
@routes.response(200, NewProfile)
def calibrate_on_review(id: str, profile: str) -> Response:
    """Make a profile of the grammar from the checked sentences of a sample."""
    concurrency_limit.move_to_slow()
    return json_response(exports.calibrate(_open(id), context().grammars, profile))
