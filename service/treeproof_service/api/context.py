"""The settings and the services that all routes of one app share."""

from dataclasses import dataclass

from flask import current_app

from treeproof_service.backend.local.grammars import LocalGrammars
from treeproof_service.config import Config
from treeproof_service.reviews.reviews import Reviews
from treeproof_store.jobs.client import Jobs


@dataclass(frozen=True)
class Context:
    config: Config
    grammars: LocalGrammars
    jobs: Jobs
    reviews: Reviews


def context() -> Context:
    shared: Context = current_app.extensions["treeproof"]
    return shared
