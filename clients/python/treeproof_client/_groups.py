"""Joining the consistency groups of several batches, as the server joins those of sentences."""

from collections.abc import Iterable

from treeproof_client._batches import Batch
from treeproof_client._results import Json

# The server lists this many instances of a variant.
_MOST_INSTANCES = 10


def joined_groups(parts: Iterable[tuple[Batch, list[Json]]]) -> list[Json]:
    """Merge the groups that have the same id.

    Each nucleus has two variants: the treebank's, and then the input's.
    """
    groups: dict[str, Json] = {}
    variants: dict[tuple[str, str | None, str], Json] = {}
    for batch, found in parts:
        for group in found:
            whole = groups.setdefault(group["id"], {**group, "nuclei": []})
            for nucleus in group["nuclei"]:
                new = _in_file(nucleus["variants"][1], batch)
                old = variants.setdefault(
                    (group["id"], nucleus.get("context"), new["analysis"]), new
                )
                if old is new:
                    whole["nuclei"].append(nucleus)
                else:
                    old["count"] += new["count"]
                    old["instances"] += new["instances"][: _MOST_INSTANCES - len(old["instances"])]
    return list(groups.values())


def _in_file(variant: Json, batch: Batch) -> Json:
    own = [place for place in variant["instances"] if batch.owns(place["line"])]
    variant["count"] -= len(variant["instances"]) - len(own)
    variant["instances"] = [
        {**place, "file": batch.file, "line": batch.line_in_file(place["line"])} for place in own
    ]
    return variant
