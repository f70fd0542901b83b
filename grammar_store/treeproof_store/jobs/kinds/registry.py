"""The kinds of job that treeproof has. A worker runs these, and nothing else."""

from pkgutil import resolve_name
from typing import Any

from treeproof_store.jobs.kinds.kind import JobKind

REGISTERED: tuple[JobKind[Any], ...] = (
    resolve_name("treeproof_store.jobs.kinds.audit:AUDIT"),
    resolve_name("treeproof_store.jobs.kinds.build:BUILD"),
    resolve_name("treeproof_store.jobs.kinds.learning:LEARNING"),
    resolve_name("treeproof_store.jobs.kinds.parsing:PARSING"),
    resolve_name("treeproof_store.jobs.kinds.projection:PROJECTION"),
    resolve_name("treeproof_store.jobs.kinds.review:REVIEW"),
    resolve_name("treeproof_store.jobs.kinds.scoring:SCORING"),
    resolve_name("treeproof_store.jobs.kinds.training:TRAINING"),
)

BY_TASK = {kind.task: kind for kind in REGISTERED}
BY_HELPER_TASK = {kind.helper_task: kind for kind in REGISTERED if kind.helper_task}
