"""The operations, carried out in this process.

Each imports its code when it is called, so that a command loads only what it uses.
"""

import gc
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from treeproof.audit.findings import Findings
from treeproof.audit.rules.blocks import UdapiBlocks
from treeproof.audit.settings import AuditSettings
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.settings import ConsistencySettings
from treeproof.formats.conll.reader import Upload
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.progress import Progress
from treeproof.projection.settings import ProjectionSettings
from treeproof_service.backend.local.redis_access import redis_url
from treeproof_service.backend.location import Location
from treeproof_service.backend.protocol import (
    Backend,
    Corpus,
    GrammarOperations,
    JobOperations,
    Projected,
    StoredGrammar,
    TablesFile,
)
from treeproof_service.config import Config

if TYPE_CHECKING:
    from redis import Redis

    from treeproof.diagrams.stream import Diagrams

# A command can wait longer for a busy Redis than a request can.
_TIMEOUT_FACTOR = 15


class LocalBackend(Backend):
    """Redis is opened when `grammars` or `jobs` is first used, and not before."""

    def __init__(
        self,
        location: Location,
        config: Config,
        queue_url: str | None,
        processes: int,
        resources: ExitStack,
    ) -> None:
        """What the backend opens is added to `resources`, which the caller closes."""
        self._location = location
        self._config = config
        self._queue_url = queue_url
        self._processes = processes
        self._resources = resources
        self._timeout = _TIMEOUT_FACTOR * config.redis_seconds

    @cached_property
    def grammars(self) -> GrammarOperations:
        from treeproof_service.backend.local.grammars import LocalGrammars
        from treeproof_store.grammars.disk_cache import DiskCache
        from treeproof_store.grammars.store import GrammarStore

        store, config = GrammarStore(self._redis), self._config
        return LocalGrammars(store, DiskCache(config.cache_dir / "stored", config.cache_bytes))

    @cached_property
    def jobs(self) -> JobOperations:
        from treeproof_service.backend.local.jobs import LocalJobs
        from treeproof_store.connection.urls import connect_queue

        store = self._redis
        queue = connect_queue(self._redis_url, self._queue_url, self._timeout)
        return LocalJobs(self._resources.enter_context(queue), store, self._config)

    def audit(
        self,
        treebank: Corpus,
        settings: AuditSettings,
        progress: Progress,
        blocks: Sequence[UdapiBlocks] = (),
    ) -> Findings:
        from treeproof.audit.audit import audit
        from treeproof_service.backend.local.learning import learn_folds

        learn = partial(learn_folds, self._config, self._processes)
        batches = treebank.quiet_batches(progress)
        return audit(
            batches, settings, learn, progress, self._config.max_audit_words, blocks=blocks
        )

    def find_inconsistencies(
        self,
        treebank: Corpus,
        settings: ConsistencySettings,
        tables: TablesFile | None,
        progress: Progress,
    ) -> ConsistencyReport:
        from treeproof.consistency.penn.tables import Tables
        from treeproof.consistency.reading import read_trees
        from treeproof.consistency.report import find_groups

        own_tables = Tables(tables.text, tables.name) if tables else None
        # Millions of nodes live until the end, and the garbage collector would keep scanning them.
        gc.disable()
        try:
            trees = read_trees(treebank.uploads(progress), self._config.max_sentence_words)
            progress("comparing", 0.0)
            return find_groups(trees, settings, own_tables)
        finally:
            gc.enable()

    def compare(
        self, first: Corpus, second: Corpus, schemes: tuple[str | None, str | None], top: int | None
    ) -> Json:
        from treeproof.diagrams.comparing.comparison import compare

        return compare(first.batches(), second.batches(), schemes, top)

    def draw_diagrams(
        self,
        parse: Corpus,
        scheme: str | None,
        grammar: StoredGrammar | None,
        method: str | None,
        progress: Progress,
    ) -> "Diagrams":
        from treeproof.diagrams.stream import DiagramStream

        scorer = None
        if grammar:
            options = Options.choose(method, profile=grammar.profile)
            scorer = self.grammars.scorer(grammar.name, grammar.version, options)
        batches = parse.batches(progress, "drawing")
        return DiagramStream(batches, scheme, scorer, several_files=len(parse.names) > 1)

    def project(
        self,
        files: Mapping[str, Upload],
        settings: ProjectionSettings,
        on_problems: Callable[[Sequence[Json]], None],
        progress: Progress,
    ) -> Projected:
        from treeproof.projection.pipeline import Projection
        from treeproof.projection.workspace import Folder

        folder = Path(self._resources.enter_context(TemporaryDirectory(prefix="treeproof-")))
        workspace, longest = Folder(folder, self._processes), self._config.max_sentence_words
        projection = Projection(files, settings, workspace, longest, progress)
        on_problems(projection.problems)
        return Projected(projection.run(), projection.output())

    @cached_property
    def _redis_url(self) -> str:
        return self._resources.enter_context(redis_url(self._location))

    @cached_property
    def _redis(self) -> "Redis":
        from treeproof_store.connection.urls import connect

        redis = connect(self._redis_url, self._timeout)
        self._resources.callback(redis.close)
        return redis
