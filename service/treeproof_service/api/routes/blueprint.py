"""The flask-smorest blueprint that our routes use, with a stricter parser of arguments."""

from typing import Any, ClassVar

import flask_smorest
import msgspec
from flask import request
from marshmallow import RAISE, Schema
from webargs.flaskparser import FlaskParser

from treeproof.errors import InputError
from treeproof_service.api.problems import too_slow
from treeproof_service.config import MIB

# The name of the 422 response among the components of openapi.yaml.
REFUSED = "REFUSED"


class _Parser(FlaskParser):
    # A misspelt option must be refused, not ignored.
    DEFAULT_UNKNOWN_BY_LOCATION: ClassVar = {"query": RAISE, "json": RAISE}  # type: ignore[misc]

    def load_json(self, req: Any, schema: Any) -> Any:
        """Read the body as JSON whatever its content type, because `curl -d` calls it a form."""
        try:
            return msgspec.json.decode(request.stream.read(MIB))
        except TimeoutError:
            raise too_slow() from None
        except (OSError, RecursionError, ValueError):
            raise InputError("The body is not JSON. /docs shows what this route takes.") from None


class Blueprint(flask_smorest.Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = _Parser()

    def arguments(self, schema: type[Schema], **options: Any) -> Any:
        # Given a class, webargs would copy all its fields again for each request.
        return super().arguments(schema(), **options)

    def _prepare_arguments_doc(self, doc: Any, doc_info: Any, **context: Any) -> Any:
        # Python's own name for status 422 differs between its versions, and the spec must not.
        if "arguments" in doc_info:
            doc_info["arguments"]["responses"] = {422: REFUSED}
        return super()._prepare_arguments_doc(doc, doc_info, **context)
