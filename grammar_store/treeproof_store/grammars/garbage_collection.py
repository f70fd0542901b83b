"""Deleting the old versions of a grammar that nothing needs."""

from collections.abc import Container

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.reviews.store import versions_in_use

# The active version and the rollback target are always kept.
FEWEST_KEPT = 2


def collect(
    store: GrammarStore,
    name: str,
    keep: int,
    *,
    dry_run: bool = False,
    only: Container[str] | None = None,
) -> Json:
    """Delete all versions but the `keep` that were active last, the newest, and those in use.

    With `only`, no version outside it is touched or listed.
    """
    if keep < FEWEST_KEPT:
        raise InputError("Keep at least 2 versions: the active one and the rollback target.")
    store.manifest(name)
    versions = [str(manifest.description["version"]) for manifest in store.manifests(name)]
    history = store.history(name)
    needed = {
        "active": history[:1],
        "rollback target": history[1:2],
        "used by a job": store.pinned(name),
        "used by a review": [v for used, v in versions_in_use(store.redis) if used == name],
        "recently active": history[:keep],
        # The newest version stays. If a gate has refused it, the next sync need not build it again.
        "newest": versions[:1],
    }
    kept, deleted = [], []
    for version in (each for each in versions if only is None or each in only):
        reason = next((reason for reason, those in needed.items() if version in those), None)
        if not reason and (dry_run or store.delete_if_unused(name, version)):
            deleted.append(version)
        else:
            kept.append({"version": version, "reason": reason or "used just now"})
    return {"name": name, "deleted": deleted, "kept": kept}
