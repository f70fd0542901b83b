"""What a kind of job must provide. docs/architecture.md shows how to add one.

A command that only talks to a server may import a kind for its arguments. So a kind's module must
not import numba, redis or rq at its top. It imports them in `run`, and `warm_up` preloads them.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import TYPE_CHECKING, Generic, TypeVar

import msgspec

from treeproof.json_objects import Json

if TYPE_CHECKING:
    from treeproof_store.access.api_keys import Scope
    from treeproof_store.grammars.store import GrammarStore
    from treeproof_store.jobs.queues import QueueName
    from treeproof_store.jobs.running_job import RunningJob, Stores
    from treeproof_store.jobs.shards import ShardFunction
    from treeproof_store.jobs.shared_data import SharedData

Arguments = TypeVar("Arguments", bound=msgspec.Struct)


class JobKind(ABC, Generic[Arguments]):
    # What users see as a job's `kind`.
    name: str
    # The name under which its jobs are stored. It must never change.
    task: str
    # Its jobs store these as JSON. So a field keeps its name, and a new field needs a default.
    arguments: type[Arguments]
    queue: "QueueName"
    # The scope of API key that the kind's route asks for.
    scope: "Scope"
    # Whether a job that comes with no file, or only with empty ones, is refused.
    needs_upload: bool = True
    # For a sharded kind, the name under which its helpers are stored. It must never change.
    helper_task: str = ""

    # These run in the process that submits a job. They raise `InputError` to refuse it.

    def prepare(self, arguments: Arguments, grammars: "GrammarStore") -> Arguments:
        """Check the arguments before anything is uploaded, and return those to store."""
        return arguments

    def pinned_version(self, arguments: Arguments) -> tuple[str, str] | None:
        """Name a grammar and a version that must not be collected until the job has ended."""
        return None

    def check_fields(self, arguments: Arguments, fields: Collection[str | None]) -> None:
        """Check the fields of the form that the files came in, before the job is queued."""

    # These run in a worker.

    def warm_up(self) -> None:
        """Load the modules and kernels that `run` needs, so that each forked job has them."""

    @abstractmethod
    def run(self, job: "RunningJob", arguments: Arguments) -> Json:
        """Do the work, and return a small summary, which becomes the job's `result`.

        An `InputError` or a `StoreError` fails the job with its message. After any other error,
        the job is tried once more.
        """

    def shard_function(self, shared: "SharedData", stores: "Stores") -> "ShardFunction":
        """For a sharded kind, return what a helper does with each shard.

        The job may have ended long ago, so read nothing from `shared` until there is a shard.
        """
        raise NotImplementedError
