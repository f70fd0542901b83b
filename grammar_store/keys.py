"""The name of every key that we write.

A grammar's metadata shares one `{tag}`, so that a script may touch it on Cluster too.
"""

import re

from treeproof.errors import InputError, quote

NAME = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"

QUEUE = "treeproof-builds"
# A hash from the id of each spooled upload to its size.
SPOOL_SIZES = "treeproof:spool-sizes"
ALL_HISTORIES = "treeproof:grammar:{*}:history"


def check_name(name: str) -> str:
    if not re.fullmatch(NAME, name):
        raise InputError(
            f"{quote(name)} cannot name a grammar. Use up to 64 ASCII letters, digits, dots, "
            "hyphens and underscores, starting with a letter or a digit."
        )
    return name


def manifests(name: str) -> str:
    """A hash from each version to its manifest."""
    return f"treeproof:grammar:{{{check_name(name)}}}:manifests"


def history(name: str) -> str:
    """A list of versions, the most recently activated first. The first is the active one."""
    return f"treeproof:grammar:{{{check_name(name)}}}:history"


def name_in(key: bytes) -> str:
    return key.decode().partition("{")[2].partition("}")[0]


def chunk(upload: str, index: int) -> str:
    return f"treeproof:chunk:{upload}:{index}"


def spool(upload: str) -> str:
    """A hash from "file:index" to a compressed chunk of a job's input."""
    return f"treeproof:spool:{upload}"
