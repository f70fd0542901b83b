"""The schemas of the routes for jobs."""

from marshmallow import Schema, fields, validate

from treeproof_service.api.schemas.grammars import Build
from treeproof_service.api.schemas.parameters import Query
from treeproof_service.api.schemas.shorthands import about, choice
from treeproof_store.jobs.description import STATES


class JobsQuery(Query):
    state = choice(STATES, None, "Only the jobs in this state.")
    limit = fields.Integer(load_default=100, validate=validate.Range(1, 1000))


class JobResult(Build):
    """A build has all of these fields. Any other job sums up its result in fields of its own."""

    class Meta:
        unknown = "include"


class Job(Schema):
    id = fields.String(required=True)
    kind = fields.String(required=True, metadata=about("Such as build, scoring or audit."))
    submitted = fields.String(required=True, metadata={"format": "date-time"})
    state = fields.String(
        required=True,
        validate=validate.OneOf(["queued", "running", "finished", "failed", "cancelled"]),
    )
    progress = fields.Float(required=True, validate=validate.Range(0, 1))
    stage = fields.String(required=True, allow_none=True)
    seconds_left = fields.Integer(
        allow_none=True, metadata=about("An estimate, once the pace of the stage is known.")
    )
    result = fields.Nested(JobResult(partial=True), required=True, allow_none=True)
    result_url = fields.String(
        required=True, allow_none=True, metadata=about("Where the whole result is, once finished.")
    )
    error = fields.String(required=True, allow_none=True)


class JobList(Schema):
    jobs = fields.List(fields.Nested(Job), required=True)
    workers = fields.Dict(
        fields.String(),
        fields.Integer(),
        required=True,
        metadata=about("How many take builds, and how many bulk work."),
    )
