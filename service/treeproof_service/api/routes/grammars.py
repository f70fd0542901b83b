"""The routes that build and manage grammars."""

from collections.abc import Iterable, Iterator

from flask import Response

from treeproof.errors import InputError
from treeproof.evaluation.samples import read_sample
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof_service.api import slow_methods
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import OCTETS, accepted, json_response
from treeproof_service.api.schemas import grammars as schemas
from treeproof_service.api.schemas.bodies import (
    BINARY,
    SAMPLE_BODY,
    SCORED_CORPUS_BODY,
    TREEBANK_BODY,
    UNPARSED_CORPUS_BODY,
)
from treeproof_service.api.schemas.jobs import Job
from treeproof_service.api.schemas.parameters import (
    NAME_PARAMETER,
    PROFILE_PARAMETER,
    Arguments,
    VersionQuery,
)
from treeproof_service.api.schemas.scores import ParsingQuery, ScoringQuery
from treeproof_service.api.uploads.reading import (
    job_parts,
    mapped_job_body,
    sample_batches,
)
from treeproof_store.jobs.client import Part
from treeproof_store.jobs.kinds.build import BUILD, GATE_FIELDS, BuildArguments, GateOptions
from treeproof_store.jobs.kinds.parsing import PARSING
from treeproof_store.jobs.kinds.scoring import SCORING, ScoringArguments

routes = Blueprint("grammars", __name__, url_prefix="/v1", description="Build and manage grammars.")
_NAMED = [NAME_PARAMETER]
_NO_GATE = "The files and the tolerance of a gate go with its method. Add ?gate=contrast."


@routes.get("/grammars")
@routes.response(200, schemas.GrammarList)
def list_grammars() -> Response:
    """List the grammars, each with its active version."""
    return json_response(context().grammars.list())


@routes.get("/grammars/<name>", parameters=_NAMED)
@routes.arguments(VersionQuery, location="query", as_kwargs=True)
@routes.response(200, schemas.Grammar)
def show_grammar(name: str, version: str | None = None) -> Response:
    """Describe a grammar and list its versions."""
    return json_response(context().grammars.show(name, version))


@routes.delete("/grammars/<name>", parameters=_NAMED)
@routes.arguments(VersionQuery, location="query", as_kwargs=True)
@routes.response(204)
def delete_grammar(name: str, version: str | None = None) -> Response:
    """Delete a grammar with all its versions, or one version that is not active."""
    context().grammars.delete(name, version)
    return Response(status=204)


@routes.post("/grammars/<name>/builds", parameters=_NAMED)
@routes.doc(requestBody=TREEBANK_BODY)
@routes.arguments(schemas.GatedBuildQuery, location="query")
@routes.response(202, Job)
def build_grammar(query: Arguments, name: str) -> Response:
    """Build a grammar from a treebank. When the job has finished, its version is active."""
    config = context().config
    parts = job_parts(config, query.pop("encoding", None))
    method, tolerance = query.pop("gate", None), query.pop("tolerance", None)
    gate = GateOptions(method, tolerance or 0.0) if method else None
    settings = Settings(**slow_methods.with_listed_encoder(query))
    arguments = BuildArguments(name, settings, config.max_sentence_words, gate)
    if not gate:
        if tolerance is not None:
            raise InputError(_NO_GATE)
        parts = _without_gate_files(parts)
    return accepted(context().jobs.submit(BUILD, arguments, parts))


def _without_gate_files(parts: Iterable[Part]) -> Iterator[Part]:
    for field, upload in parts:
        if field in GATE_FIELDS:  # Otherwise the grammar would be trained on the held-out files.
            raise InputError(_NO_GATE)
        yield field, upload


@routes.post("/grammars/<name>/scorings", parameters=_NAMED)
@routes.doc(requestBody=SCORED_CORPUS_BODY)
@routes.arguments(ScoringQuery, location="query")
@routes.response(202, Job)
def score_corpus(query: Arguments, name: str) -> Response:
    """Score a large corpus on all workers. The job's result is what `score` would answer."""
    config = context().config
    parts = job_parts(config, query.pop("encoding", None))
    version, format_ = query.pop("version", None), query.pop("format")
    options = Options.choose(**query)
    # Loading the scorer refuses a wrong grammar or option before the corpus is uploaded.
    version = context().grammars.scorer(name, version, options).provenance.version
    arguments = ScoringArguments(name, version, options, format_, config.max_sentence_words)
    return accepted(context().jobs.submit(SCORING, arguments, parts))


@routes.post("/grammars/<name>/parsings", parameters=_NAMED)
@routes.doc(requestBody=UNPARSED_CORPUS_BODY)
@routes.arguments(ParsingQuery, location="query")
@routes.response(202, Job)
def parse_corpus(query: Arguments, name: str) -> Response:
    """Parse a large corpus. The job's result is what `parse` would answer."""
    config, options = context().config, Options(method=query.get("method"))
    parts = job_parts(config, query.get("encoding"))
    version = context().grammars.scorer(name, query.get("version"), options).provenance.version
    arguments = ScoringArguments(name, version, options, query["format"], config.max_sentence_words)
    return accepted(context().jobs.submit(PARSING, arguments, parts))


@routes.put("/grammars/<name>/active", parameters=_NAMED)
@routes.arguments(schemas.Activation, as_kwargs=True)
@routes.response(200, schemas.Grammar)
def activate_version(name: str, version: str) -> Response:
    """Make a version the active one."""
    return json_response(context().grammars.activate(name, version))


@routes.post("/grammars/<name>/rollback", parameters=_NAMED)
@routes.response(200, schemas.Grammar)
def roll_back(name: str) -> Response:
    """Go back to the version that was active before."""
    return json_response(context().grammars.roll_back(name))


@routes.post("/grammars/<name>/collect", parameters=_NAMED)
@routes.arguments(schemas.CollectionQuery, location="query", as_kwargs=True)
@routes.response(200, schemas.Collection)
def collect_versions(name: str, keep: int, dry_run: bool) -> Response:
    """Delete old versions, but never the active one, the rollback target or one in use."""
    return json_response(context().grammars.collect(name, keep, dry_run=dry_run))


@routes.get("/grammars/<name>/counts", parameters=_NAMED)
@routes.arguments(schemas.CountQuery, location="query", as_kwargs=True)
@routes.response(200, schemas.Count)
def look_up_count(name: str, version: str | None = None, **query: str) -> Response:
    """Look up an n-gram, rule, subrule, bigram or POS pair."""
    [(kind, text)] = query.items()
    return json_response(context().grammars.count(name, version, kind, text))


@routes.get("/grammars/<name>/export", parameters=_NAMED)
@routes.arguments(VersionQuery, location="query", as_kwargs=True)
@routes.response(200, BINARY, content_type=OCTETS)
def export_grammar(name: str, version: str | None = None) -> Response:
    """Download a version as one file."""
    response = Response(context().grammars.export(name, version), mimetype=OCTETS)
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.grammar")
    return response


@routes.post("/grammars/<name>/import", parameters=_NAMED)
@routes.doc(requestBody={"required": True, "content": {OCTETS: {"schema": BINARY}}})
@routes.response(200, schemas.Grammar)
def import_grammar(name: str) -> Response:
    """Verify an exported grammar, store it and make it active."""
    return json_response(context().grammars.import_(name, mapped_job_body(context().config)))


@routes.put("/grammars/<name>/profiles/<profile>", parameters=[*_NAMED, PROFILE_PARAMETER])
@routes.doc(requestBody=SAMPLE_BODY)
@routes.arguments(schemas.CalibrationQuery, location="query")
@routes.response(200, schemas.NewProfile)
def calibrate(query: Arguments, name: str, profile: str) -> Response:
    """Fit the probabilities and the repair threshold to one parser.

    Without the file `gold`, the parser is estimated from its output alone.
    """
    parse, gold = sample_batches(context().config, query.get("encoding"))
    version, sample = query.get("version"), read_sample(parse, gold)
    grammars = context().grammars
    scorer = grammars.scorer(name, version, Options())
    if gold:
        slow_methods.admit(scorer, parse, "About 2,000 are enough for a profile. Send fewer")
    else:
        slow_methods.join_queue(scorer)
    with slow_methods.one_at_a_time(scorer):
        made = grammars.calibrate(
            name, version, profile, sample.parse, sample.gold, query.get("confidence")
        )
    skipped = [problem for batch in (*parse, *(gold or ())) for problem in batch.problems]
    remarks = [each.to_json(with_file=True) for each in skipped + sample.warnings]
    return json_response({**made, "warnings": remarks + made["warnings"]})


@routes.delete("/grammars/<name>/profiles/<profile>", parameters=[*_NAMED, PROFILE_PARAMETER])
@routes.arguments(VersionQuery, location="query", as_kwargs=True)
@routes.response(204)
def delete_profile(name: str, profile: str, version: str | None = None) -> Response:
    """Delete a version's profile."""
    context().grammars.delete_profile(name, version, profile)
    return Response(status=204)
