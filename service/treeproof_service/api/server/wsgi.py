"""The entry point that gunicorn loads once, before it forks its workers."""

import gc
import os

from flask import Flask

from treeproof.compute.process_pool import keep_to_one_core
from treeproof.grammar.warm_up import warm_up
from treeproof_service.api.app import create_app
from treeproof_service.config import Config

# Reading a parse makes many small lists and no cycles. With its default threshold of 700, the
# garbage collector would scan them over and over for nothing.
ALLOCATIONS_PER_COLLECTION = 200_000


def load(keys_required: bool = False) -> Flask:
    url, config = os.environ["TREEPROOF_REDIS_URL"], Config.from_environment()
    app = create_app(url, config, keys_required=keys_required)
    keep_to_one_core()
    warm_up()
    gc.freeze()
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    return app
