"""The name of every key that we write.

A grammar's metadata shares one `{tag}`, so that a script may touch it on Cluster too.
"""

from typing import NamedTuple

from treeproof.names import check_name

# RQ's names for the two queues.
BUILD_QUEUE = "treeproof-builds"
BULK_QUEUE = "treeproof-bulk"
# A sorted set of the jobs' ids, by the time of their submission.
JOBS = "treeproof:jobs"
# A hash from the id of each spool to its size. The sum is held against the quota of bulk work.
BULK_SPOOL_SIZES = "treeproof:spool-sizes"
# The same for the uploads of builds, which have a quota of their own.
BUILD_SPOOL_SIZES = "treeproof:spool-sizes:builds"
# A hash from the name of each API key to its record.
API_KEYS = "treeproof:api-keys"
ALL_HISTORIES = "treeproof:grammar:{*}:history"
ALL_REVIEWS = "treeproof:review:{*}:head"
ALL_GRAMMAR_KEYS = "treeproof:grammar:{*}:*"


def manifests(name: str) -> str:
    """A hash from each version to its manifest."""
    return f"treeproof:grammar:{{{check_name(name)}}}:manifests"


def history(name: str) -> str:
    """A list of versions, the most recently activated first. The first is the active one."""
    return f"treeproof:grammar:{{{check_name(name)}}}:history"


def profiles(name: str) -> str:
    """A hash from "version/profile" to the profile."""
    return f"treeproof:grammar:{{{check_name(name)}}}:profiles"


def samples(name: str) -> str:
    """A hash from "version/profile" to the compressed sample that the profile was fitted to."""
    return f"treeproof:grammar:{{{check_name(name)}}}:samples"


def uploads(name: str) -> str:
    """A hash from the id of each upload of a version to the list of its files and their chunks."""
    return f"treeproof:grammar:{{{check_name(name)}}}:uploads"


def loose_uploads(name: str) -> str:
    """A sorted set of the uploads that no manifest names, scored by when each may be deleted."""
    return f"treeproof:grammar:{{{check_name(name)}}}:loose"


def pins(name: str) -> str:
    """A sorted set of "version/job", by the time until which the job may need the version."""
    return f"treeproof:grammar:{{{check_name(name)}}}:pins"


def training(name: str) -> tuple[str, str]:
    """The id of the last job that INCEpTION started for a grammar, and a lock on starting one."""
    prefix = f"treeproof:grammar:{{{check_name(name)}}}:training"
    return prefix, f"{prefix}:lock"


def trained_versions(name: str) -> str:
    """A set of the versions that INCEpTION has trained. It holds "" too, to be never empty."""
    return f"treeproof:grammar:{{{check_name(name)}}}:training:versions"


def api_requests(key_id: str) -> str:
    """How many requests the replicas have allowed an API key in its current minute."""
    return f"treeproof:api-requests:{key_id}"


def name_in(key: bytes) -> str:
    return key.decode().partition("{")[2].partition("}")[0]


def chunk(checksum: str) -> tuple[str, str]:
    """A chunk of a grammar's file, and the set of the uploads that use it."""
    return f"treeproof:chunk:{{{checksum}}}", f"treeproof:chunk-users:{{{checksum}}}"


def format_1_chunk(upload: str, index: int) -> str:
    return f"treeproof:chunk:{upload}:{index}"


def spool(id: str) -> str:
    """A hash with a job's uploads, with its result, or with the data that its helpers share."""
    return f"treeproof:spool:{id}"


def waiting_shards(shared_data_id: str) -> str:
    """A list of the numbers of a running job's shards that nobody has taken."""
    return f"treeproof:shards:{shared_data_id}:waiting"


class Review(NamedTuple):
    """All keys of one review, which share a tag. Each is a hash, except for the queue."""

    # Its manifest, its job and, once it is ready, its contents.
    head: str
    # What decisions never change: sentences, groups, problems, and the chunks of files and models.
    documents: str
    # What has been decided, for each sentence and group.
    histories: str
    # The id of each action, so that it is done once and can be undone.
    actions: str
    tallies: str
    # A sorted set, in which each item stands once for each filter that it passes.
    queue: str


def review(id: str) -> Review:
    return Review(*(f"treeproof:review:{{{id}}}:{part}" for part in Review._fields))


def review_claims(id: str) -> str:
    """A hash of where people are working in a review. It expires soon after the last one leaves."""
    return f"treeproof:review:{{{id}}}:claims"
