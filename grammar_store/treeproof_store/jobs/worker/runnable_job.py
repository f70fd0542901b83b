"""Running one stored job: finding its kind, decoding its arguments and recording its outcome."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any

from redis import OutOfMemoryError

from treeproof.errors import InputError
from treeproof_store.errors import FULL, StoreError
from treeproof_store.jobs import stored_form
from treeproof_store.jobs.cleanup import clean_up
from treeproof_store.jobs.kinds.kind import JobKind
from treeproof_store.jobs.kinds.registry import BY_HELPER_TASK, BY_TASK
from treeproof_store.jobs.queues import StoredJob, open_queue
from treeproof_store.jobs.running_job import Cancelled, RunningJob, Stores
from treeproof_store.jobs.shards import help_with_shards
from treeproof_store.jobs.shared_data import SharedData
from treeproof_store.jobs.spool import Spool


class RunnableJob(StoredJob):
    """A job that can run a registered kind and no other code, whatever Redis says."""

    # The worker sets this before it runs the job.
    stores: Stores

    @property
    def func(self) -> Callable[..., None]:
        """RQ calls this function with the stored arguments."""
        task = stored_form.task_of(self.func_name or "")
        if task in BY_TASK:
            return partial(self._run, BY_TASK[task])
        if task in BY_HELPER_TASK:
            return partial(self._help, BY_HELPER_TASK[task])
        if task in stored_form.RETIRED_TASKS:
            return lambda *_: None
        raise ValueError(f"{self.func_name!r} is no task of this treeproof.")

    def _run(self, kind: JobKind[Any], /, *call: object) -> None:
        """An unexpected error goes on to RQ, and leaves the uploads in place for a second try."""
        try:
            files, arguments = stored_form.decode(kind.task, call, kind.arguments)
            self.update_meta(result=kind.run(RunningJob(self, files, self.stores), arguments))
        except (InputError, StoreError) as error:
            self._end_without_result(error=str(error))
        except OutOfMemoryError:
            self._end_without_result(error=FULL)
        except Cancelled:
            self._end_without_result(cancelled=True)
        clean_up(self, self.stores.grammars)

    def _help(self, kind: JobKind[Any], /, *call: object) -> None:
        shared = SharedData(self.connection, stored_form.decode_helper(call))
        queue = open_queue(self.connection, self.origin)
        help_with_shards(kind.shard_function(shared, self.stores), shared, queue)

    def _end_without_result(self, **outcome: object) -> None:
        # Deleting comes first, since that makes room for the outcome in a Redis that is full.
        Spool(self.connection, self.id).delete()
        Spool.of_output(self.connection, self.id).delete()
        self.update_meta(**outcome)
        # RQ will log the job as OK. The error may quote a sentence, so it stays out of the log.
        ending = "failed: its description says why" if "error" in outcome else "was cancelled"
        logging.getLogger("treeproof.jobs").info("Job %s %s.", self.id, ending)
