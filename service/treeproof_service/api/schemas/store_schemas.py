"""The schemas of bulk scoring, of the list of jobs, and of gates and collection."""

from marshmallow import Schema, fields, validate

from treeproof.methods.registry import METHODS
from treeproof_service.api.schemas import requests, responses
from treeproof_service.api.schemas.requests import about, choice
from treeproof_store.jobs.client import STATES
from treeproof_store.jobs.kinds.scoring import OUTPUTS


class ScoringQuery(requests.ScoreQuery):
    format = choice(tuple(OUTPUTS), "ndjson", "Of the result.")

    class Meta:
        # A ranking would hold the corpus in memory.
        exclude = ("top", "threshold")


class JobsQuery(requests.Query):
    state = choice(STATES, None, "Only the jobs in this state.")
    limit = fields.Integer(load_default=100, validate=validate.Range(1, 1000))


class JobList(Schema):
    jobs = fields.List(fields.Nested(responses.Job), required=True)
    workers = fields.Dict(
        fields.String(),
        fields.Integer(),
        required=True,
        metadata=about("How many take builds, and how many bulk work."),
    )


class GatedBuildQuery(requests.BuildQuery):
    gate = choice(
        METHODS,
        None,
        "Activate the version only if this method finds the errors of a held-out parse as well as "
        "with the active one. Send a form, with the files `gate_parse` and `gate_gold`.",
    )
    tolerance = fields.Float(
        validate=validate.Range(0, 100),
        metadata=about("The points of average precision that the gate lets a version lose."),
    )


class CollectionQuery(requests.Query):
    keep = fields.Integer(
        load_default=3,
        validate=validate.Range(2),
        metadata=about("So many of the versions that were active last."),
    )
    dry_run = fields.Boolean(load_default=False, metadata=about("Delete nothing."))


class KeptVersion(Schema):
    version = fields.String(required=True)
    reason = fields.String(required=True)


class Collection(Schema):
    name = fields.String(required=True)
    deleted = fields.List(fields.String(), required=True)
    kept = fields.List(fields.Nested(KeptVersion), required=True)
