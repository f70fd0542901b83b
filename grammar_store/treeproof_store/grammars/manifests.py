"""A version's manifest: what users see of the version, and where its bytes are."""

import msgspec
from msgspec import Struct

from treeproof.json_objects import Json
from treeproof_store.errors import StoreError

FORMAT = 2


class Format1Chunks(Struct):
    """In format 1 a version was one file, in chunks that it shared with no other version."""

    upload: str
    # The start of each chunk's checksum.
    checksums: list[str]


class Manifest(Struct, omit_defaults=True):
    format: int
    description: Json
    # The checksum of the version's index file. In format 1 it is that of the one file.
    digest: str
    # The id of the upload that wrote the version. Format 1 has `chunks` instead.
    upload: str = ""
    chunks: Format1Chunks | None = None

    @classmethod
    def decode(cls, stored: bytes) -> "Manifest":
        fields = msgspec.json.decode(stored)
        if fields["format"] > FORMAT:
            raise StoreError("The grammar was stored by a later treeproof. Upgrade this one.")
        return msgspec.convert(fields, cls)
