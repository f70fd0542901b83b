"""The FEATS cell, as in `Case=Dat|Number=Sing`."""

from collections.abc import Mapping
from functools import lru_cache


@lru_cache(1 << 14)
def features_of(cell: str) -> Mapping[str, str]:
    """Return the values by name. Older treebanks have features with no `=`, and those get ""."""
    parts = [] if cell == "_" else filter(None, cell.split("|"))
    return {name: value for name, _, value in (part.partition("=") for part in parts)}


def with_feature(cell: str, name: str, value: str | None) -> str:
    """Set one feature, or remove it with None. A new one goes where UD's order wants it."""
    features = [*features_of(cell).items()]
    names = [each for each, _ in features]
    if name in names:
        del features[place := names.index(name)]
    else:
        place = sum(each.lower() < name.lower() for each in names)
    if value is not None:
        features.insert(place, (name, value))
    return "|".join(f"{name}={value}" if value else name for name, value in features) or "_"
