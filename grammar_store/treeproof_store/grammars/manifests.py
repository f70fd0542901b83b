"""A version's manifest: what users see of the version, and where its bytes are."""

import msgspec
from msgspec import Struct

from treeproof.json_objects import Json
from treeproof_store.errors import StoreError

FORMAT = 2


class UploadRecord(Struct):
    # The id of the upload that wrote the version.
    upload: str
    # In format 1 a version was one file, in chunks that it shared with no other version. These are
    # the starts of their checksums. Format 2 keeps the empty list, so that the first release can
    # still delete the version.
    checksums: list[str] = []


class Manifest(Struct):
    format: int
    description: Json
    # The checksum of the version's index file. In format 1 it is that of the one file.
    digest: str
    chunks: UploadRecord

    @property
    def upload(self) -> str:
        return self.chunks.upload

    @classmethod
    def decode(cls, stored: bytes) -> "Manifest":
        fields = msgspec.json.decode(stored)
        if fields["format"] > FORMAT:
            raise StoreError("The grammar was stored by a later treeproof. Upgrade this one.")
        return msgspec.convert(fields, cls)
