"""The operations on reviews. Options and results are those of the routes under /v1/reviews."""

import secrets
from collections.abc import Sequence
from typing import Any

import msgspec

from treeproof_client._results import Json
from treeproof_client._service import Progress, Service, segment
from treeproof_client._sources import CONLL_OR_PENN, Source, files, opinion_files
from treeproof_client._steps import Request, Steps, operation

Option = str | int | Sequence[str] | None


def _on_review(method: str, review: str, *parts: str, **more: Any) -> Request:
    return Request(method, "/".join(["/v1/reviews", *map(segment, [review, *parts])]), **more)


class Reviews(Service):
    @operation
    def start_review(
        self,
        /,
        trees: Source,
        *,
        treebank: Source | None = None,
        second_opinions: Sequence[Source] = (),
        timeout: float | None = None,
        progress: Progress | None = None,
        **options: Option,
    ) -> Steps[Json]:
        """Start a review, and return it once it is ready."""
        form = [("file", file) for file in files(trees, CONLL_OR_PENN)] + opinion_files(
            second_opinions
        )
        form += [] if treebank is None else [("treebank", file) for file in files(treebank)]
        request = Request("POST", "/v1/reviews", options, form=form, repeatable=False)
        review = yield from self._json(request)
        if review["state"] == "ready":
            return review
        yield from self._wait((yield from self._job(review["job"]["id"])), timeout, progress)
        return (yield from self._json(_on_review("GET", review["id"])))

    @operation
    def reviews(self) -> Steps[list[Json]]:
        """List the reviews, the newest first."""
        return list((yield from self._json(Request("GET", "/v1/reviews")))["reviews"])

    @operation
    def review(self, review: str) -> Steps[Json]:
        """Describe a review, with its progress."""
        return self._json(_on_review("GET", review))

    @operation
    def rename_review(self, review: str, title: str) -> Steps[Json]:
        """Give a review another title."""
        body = msgspec.json.encode({"title": title})
        return self._json(_on_review("PUT", review, "title", body=body))

    @operation
    def delete_review(self, review: str) -> Steps[None]:
        """Delete a review with all its decisions."""
        yield from self._send(_on_review("DELETE", review, repeatable=False))

    @operation
    def review_items(self, /, review: str, **options: Option) -> Steps[Json]:
        """Return a part of the review's queue."""
        return self._json(_on_review("GET", review, "items", query=options))

    @operation
    def review_sentence(self, review: str, sentence: int) -> Steps[Json]:
        """Return a sentence as it is now, with the version that an action must name."""
        return self._json(_on_review("GET", review, "sentences", str(sentence)))

    @operation
    def review_groups(
        self, review: str, *, page: int = 1, around: str | None = None
    ) -> Steps[Json]:
        """List a page of the consistency groups. With `around`, it is the page with that group."""
        query = {"page": page, "around": around}
        return self._json(_on_review("GET", review, "groups", query=query))

    @operation
    def review_group(
        self, review: str, group: str, *, page: int = 1, instances: int | None = None
    ) -> Steps[Json]:
        """Return a group's phrases, with so many instances of each variant."""
        query = {"page": page, "instances": instances}
        return self._json(_on_review("GET", review, "groups", group, query=query))

    @operation
    def preview_variant(
        self, review: str, group: str, variant: str, *, phrase: int | None = None
    ) -> Steps[Json]:
        """Say what it would change to give every instance the "first" or "second" variant."""
        query = {"variant": variant, "phrase": phrase}
        return self._json(_on_review("GET", review, "groups", group, "preview", query=query))

    @operation
    def review_problems(self, review: str, *, page: int = 1) -> Steps[Json]:
        """List the broken sentences and the warnings."""
        return self._json(_on_review("GET", review, "problems", query={"page": page}))

    @operation
    def decide(self, review: str, action: Json) -> Steps[Json]:
        """Save an action. To undo it, give the result's `id` to `undo`."""
        body = msgspec.json.encode(action)
        return self._json(_on_review("PUT", review, "actions", secrets.token_hex(12), body=body))

    @operation
    def undo(self, review: str, action: str) -> Steps[Json]:
        """Undo the action with this id."""
        return self._json(_on_review("DELETE", review, "actions", action))

    @operation
    def claim(self, review: str, holder: str, place: Json) -> Steps[Json]:
        """Say which `sentence` or `group` the holder works on, and learn where the others are."""
        body = msgspec.json.encode(place)
        return self._json(_on_review("PUT", review, "claims", holder, body=body))

    @operation
    def release_claim(self, review: str, holder: str) -> Steps[None]:
        """Give up a claim before it expires."""
        yield from self._send(_on_review("DELETE", review, "claims", holder))

    @operation
    def export_review(self, review: str, *, file: str | None = None) -> Steps[bytes]:
        """Download the corrected file, or a zip archive if there are several."""
        request = _on_review("GET", review, "export", query={"file": file}, accept="*/*")
        return (yield from self._send(request)).content

    @operation
    def review_log(self, review: str) -> Steps[Json]:
        """Download the decisions, in the form that `treeproof apply` reads."""
        return self._json(_on_review("GET", review, "log"))

    @operation
    def review_history(self, review: str) -> Steps[Json]:
        """Download every decision and verdict, also those that were replaced."""
        return self._json(_on_review("GET", review, "history"))

    @operation
    def learn_from_review(
        self,
        review: str,
        *,
        treebank: Source | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Steps[Json]:
        """Build a version from the corrections, and rank the rest again. It does not become active.

        Give the grammar's `treebank` only if the grammar does not hold it.
        """
        form = {} if treebank is None else {"form": [("file", file) for file in files(treebank)]}
        job = yield from self._run_job(
            _on_review("POST", review, "rounds", **form), timeout, progress
        )
        return job.result or {}

    @operation
    def review_rounds(self, review: str) -> Steps[Json]:
        """List the rounds of learning, each with its accuracy."""
        return self._json(_on_review("GET", review, "rounds"))

    @operation
    def calibrate_on_review(self, review: str, profile: str) -> Steps[Json]:
        """Make a profile from the checked sentences of a sample."""
        return self._json(_on_review("PUT", review, "profiles", profile))
