"""Print the OpenAPI document, as `make openapi` stores it."""

import json

import yaml

from treeproof_service.api.app import create_app
from treeproof_service.config import Config


def main() -> None:
    # No route is called but this one, so the Redis need not exist.
    app = create_app("unix:///nowhere", Config())
    document = json.loads(app.test_client().get("/openapi.json").text)
    print("# Generated from the code by `make openapi`.")
    print(yaml.safe_dump(document, sort_keys=False, allow_unicode=True, width=100), end="")


if __name__ == "__main__":
    main()
