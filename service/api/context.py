"""What the routes of one app share."""

from dataclasses import dataclass

from flask import current_app

from grammar_store.jobs import Jobs
from service.config import Config
from service.grammars import Grammars


@dataclass(frozen=True)
class Context:
    config: Config
    grammars: Grammars
    jobs: Jobs


def context() -> Context:
    shared: Context = current_app.extensions["treeproof"]
    return shared
