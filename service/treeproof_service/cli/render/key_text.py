"""What the `key` commands print for people."""

from collections.abc import Iterator

from treeproof.json_objects import Json
from treeproof_service.cli.render.text import table


def listing(result: Json) -> Iterator[str]:
    if not result["keys"]:
        state = "refuses everyone" if result["required"] else "needs none"
        yield f"No keys, and the API {state}. Make one with `treeproof key create NAME`."
        return
    rows = [
        [k["name"], k["scope"], f"tp_{k['id']}_…", k["created"], str(k["per_minute"] or "default")]
        for k in result["keys"]
    ]
    yield from table([["name", "scope", "key", "created", "per minute"], *rows], left=4)
