"""The routes that draw and compare diagrams."""

from flask import Response

from treeproof.diagrams import html_page, outputs
from treeproof.diagrams.comparing import report
from treeproof.diagrams.comparing.comparison import compare
from treeproof.diagrams.stream import DiagramStream
from treeproof.methods.options import Options
from treeproof_service.api import slow_methods
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import json_response, negotiate_type
from treeproof_service.api.schemas import diagrams as schemas
from treeproof_service.api.schemas.bodies import PARSE_BODY, TEXT
from treeproof_service.api.schemas.parameters import Arguments
from treeproof_service.api.uploads.reading import direct_batches, named_batches

routes = Blueprint("diagrams", __name__, url_prefix="/v1", description="Reed-Kellogg diagrams.")

JSON, SVG, HTML = schemas.MEDIA_TYPES.values()
_DRAWN = "As JSON, as one SVG, or as a page."
_COMPARED = "As JSON, or as a page with the differing sentences side by side."


@routes.post("/diagrams")
@routes.doc(requestBody=PARSE_BODY)
@routes.arguments(schemas.DiagramQuery, location="query")
@routes.response(200, schemas.Diagrams, description=_DRAWN)
@routes.alt_response(200, schema=TEXT, content_type=SVG, description=_DRAWN, success=True)
@routes.alt_response(200, schema=TEXT, content_type=HTML, description=_DRAWN, success=True)
def diagrams(query: Arguments) -> Response:
    """Draw each sentence of an English parse."""
    wanted = schemas.MEDIA_TYPES.get(query.get("format", "")) or negotiate_type(JSON, SVG, HTML)
    scorer = None
    if "grammar" in query:
        options = Options(method=query.get("method"), profile=query.get("profile"))
        scorer = context().grammars.scorer(query["grammar"], query.get("version"), options)
    batches, several_files = direct_batches(context().config, query.get("encoding"))
    if scorer:
        batches = slow_methods.admit(scorer, batches, "Send smaller batches")
    drawing = DiagramStream(batches, query.get("scheme"), scorer, several_files=several_files)
    with slow_methods.one_at_a_time(scorer):
        if wanted == JSON:
            return Response(b"".join(outputs.as_json(drawing, query["standalone"])), mimetype=JSON)
        is_svg = wanted == SVG
        chunks = (
            outputs.as_svg(drawing, query["standalone"]) if is_svg else outputs.as_html(drawing)
        )
        response = _document(b"".join(chunks), wanted)
    response.headers["Treeproof-Problems"] = len(drawing.problems)
    response.headers["Treeproof-Warnings"] = len(drawing.warnings)
    return response


@routes.post("/comparisons")
@routes.doc(requestBody=schemas.TWO_PARSES)
@routes.arguments(schemas.ComparisonQuery, location="query")
@routes.response(200, schemas.Comparison, description=_COMPARED)
@routes.alt_response(200, schema=TEXT, content_type=HTML, description=_COMPARED, success=True)
def comparisons(query: Arguments) -> Response:
    """Compare two parses of one text by their diagrams, in the same scheme or not."""
    wanted = schemas.MEDIA_TYPES.get(query.get("format", "")) or negotiate_type(JSON, HTML)
    first, second = named_batches(context().config, query.get("encoding"), "first", "second")
    schemes = query.get("first_scheme"), query.get("second_scheme")
    comparison = compare(first, second, schemes, query.get("top"))
    if wanted == JSON:
        return json_response(comparison)
    names = first[0].file or "first", second[0].file or "second"
    return _document(b"".join(report.as_html(comparison, names)), HTML)


def _document(body: bytes, media_type: str) -> Response:
    return Response(
        body, mimetype=media_type, headers={"Content-Security-Policy": html_page.POLICY}
    )
