"""The type of a JSON object, as routes and commands give it."""

from typing import Any

Json = dict[str, Any]
