"""What gunicorn loads, once, before it forks its workers."""

import gc
import os

from flask import Flask

from treeproof.grammar.warm_up import warm_up
from treeproof_service.api.app import create_app
from treeproof_service.config import Config

# Reading makes many small lists and no cycles, and the default of 700 would scan them all often.
ALLOCATIONS_PER_COLLECTION = 200_000


def load(keys_required: bool = False) -> Flask:
    url, config = os.environ["TREEPROOF_REDIS_URL"], Config.from_environment()
    app = create_app(url, config, keys_required=keys_required)
    warm_up()
    gc.freeze()
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    return app
