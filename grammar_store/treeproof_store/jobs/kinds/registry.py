"""The kinds of job that treeproof has. A worker runs these, and nothing else."""

# Importing a kind here is all that it takes to register it.
# ruff: noqa: F401

from typing import Any

from treeproof_store.jobs.kinds.audit import AUDIT
from treeproof_store.jobs.kinds.build import BUILD
from treeproof_store.jobs.kinds.kind import JobKind
from treeproof_store.jobs.kinds.projection import PROJECTION
from treeproof_store.jobs.kinds.review import REVIEW
from treeproof_store.jobs.kinds.scoring import SCORING
from treeproof_store.jobs.kinds.training import TRAINING

REGISTERED: list[JobKind[Any]] = [each for each in globals().values() if isinstance(each, JobKind)]

BY_TASK = {kind.task: kind for kind in REGISTERED}
BY_HELPER_TASK = {kind.helper_task: kind for kind in REGISTERED if kind.helper_task}
