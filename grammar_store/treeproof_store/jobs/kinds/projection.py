"""The job that projects trees onto their translations. Each of its passes is sharded."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

import msgspec

from treeproof.json_objects import Json
from treeproof.projection.settings import FILES, ProjectionSettings
from treeproof.projection.workspace import RunShard
from treeproof_store.jobs.kinds.kind import JobKind

if TYPE_CHECKING:
    from treeproof_store.jobs.running_job import RunningJob, Stores
    from treeproof_store.jobs.shards import ShardFunction, ShardScheduler
    from treeproof_store.jobs.shared_data import SharedData


class ProjectionArguments(msgspec.Struct, frozen=True):
    settings: ProjectionSettings
    longest_sentence: int


class ProjectionJob(JobKind[ProjectionArguments]):
    name = "projection"
    task = "project"
    arguments = ProjectionArguments
    queue = "bulk"
    scope = "score"
    helper_task = "help_project"

    def warm_up(self) -> None:
        from treeproof.projection.warm_up import warm_up

        import_module("treeproof.projection.pipeline")
        warm_up()

    def run(self, job: "RunningJob", arguments: ProjectionArguments) -> Json:
        from treeproof.projection.pipeline import Projection

        files = {field: upload for field in FILES for upload in job.uploads(field)}
        settings, longest = arguments.settings, arguments.longest_sentence
        with job.sharded(self.helper_task) as scheduler:
            workspace = RedisWorkspace(scheduler)
            projection = Projection(files, settings, workspace, longest, job.progress)
            summary = projection.run()
            job.write_output(projection.output(), "text/x-conllu; charset=utf-8")
        return summary

    def shard_function(self, shared: "SharedData", stores: "Stores") -> "ShardFunction":
        from treeproof.projection.passes import Passes

        return partial(_run_named_shard, Passes(shared).run_shard)


class RedisWorkspace:
    """A projection's `Workspace` that all workers share.

    The data of a shard stays in the shared data, so the scheduler only passes on a shard's name.
    """

    def __init__(self, scheduler: "ShardScheduler") -> None:
        self._scheduler = scheduler

    def put(self, name: str, data: bytes) -> None:
        self._scheduler.shared.put(name, data)

    def get(self, name: str) -> bytes:
        return self._scheduler.shared.get(name)

    def run_pass(
        self, run_shard: RunShard, name: str, shards: int, progress: Callable[[float], None]
    ) -> None:
        done = 0

        def report() -> None:
            progress(done / shards)

        report()
        names = (msgspec.msgpack.encode((name, shard)) for shard in range(shards))
        # It reports while it waits too, since that is how it learns of a cancellation.
        for _ in self._scheduler.map(partial(_run_named_shard, run_shard), names, report):
            done += 1
            report()


def _run_named_shard(run_shard: RunShard, name: bytes) -> bytes:
    run_shard(*msgspec.msgpack.decode(name, type=tuple[str, int]))
    return b"done"


PROJECTION = ProjectionJob()
