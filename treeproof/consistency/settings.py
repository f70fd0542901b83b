"""The choices that users have when they look for inconsistencies."""

from dataclasses import dataclass

from treeproof.errors import InputError
from treeproof.trees.tree import check_pos

LONGEST = range(1, 61)
INSTANCES = range(1, 100_001)


@dataclass(frozen=True, kw_only=True)
class ConsistencySettings:
    # Compare strings of tags, not of words.
    back_off: bool = False
    # The most words in a nucleus. Few longer strings recur, and each takes time in proportion to
    # its length.
    longest: int = 30
    instances: int = 100
    top: int | None = None
    # Whether two files are two annotations of one text. With None, their sentences decide.
    annotators: bool | None = None
    # For dependency trees.
    pos: str = "auto"
    # For Penn trees.
    possessives: bool = False
    function_tags: bool = False

    def __post_init__(self) -> None:
        check_pos(self.pos)
        if self.longest not in LONGEST:
            raise InputError(f"The longest nucleus may have 1 to {LONGEST[-1]} words.")
        if self.instances not in INSTANCES:
            raise InputError(f"A variant may list 1 to {INSTANCES[-1]:,} instances.")
        if self.top is not None and self.top < 1:
            raise InputError("Ask for at least one group.")
