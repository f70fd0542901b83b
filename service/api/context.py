"""What the routes of one app share."""

from dataclasses import dataclass

from flask import current_app

from grammar_store.jobs import Jobs
from service.config import Config
from service.grammars import Grammars
from service.reviews.reviews import Reviews


@dataclass(frozen=True)
class Context:
    config: Config
    grammars: Grammars
    jobs: Jobs
    reviews: Reviews


def context() -> Context:
    shared: Context = current_app.extensions["treeproof"]
    return shared
