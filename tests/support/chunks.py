"""Which chunks of grammars a Redis holds, and which it should hold."""

import json


def stored_chunks(redis):
    return set(redis.keys("treeproof:chunk:*"))


def needed_chunks(redis):
    """Those of the uploads that some manifest names."""
    needed = set()
    for key in redis.keys("treeproof:grammar:*:manifests"):
        for manifest in map(json.loads, redis.hvals(key)):
            upload = manifest["chunks"]["upload"]
            listing = redis.hget(key.replace(b":manifests", b":uploads"), upload)
            needed.update(
                chunk for file in json.loads(listing).values() for chunk in file["chunks"]
            )
    return {b"treeproof:chunk:{%b}" % chunk.encode() for chunk in needed}


def largest_chunk(redis):
    return max(stored_chunks(redis), key=redis.strlen)
