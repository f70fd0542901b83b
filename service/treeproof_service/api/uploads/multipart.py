"""Splits a multipart form into its files.

Werkzeug's own form parser would decode a part that has no file name as text, and lose its bytes.
"""

from collections.abc import Iterator

from flask import request
from werkzeug.exceptions import BadRequest
from werkzeug.sansio import multipart

from treeproof.errors import InputError, quote
from treeproof.formats.archives import MOST_FILES
from treeproof.formats.decoding import CHUNK_BYTES, Readable
from treeproof_service.api.uploads.temporary_files import LimitedTemporaryFile


def files(
    chunks: Iterator[bytes], scratch_bytes: int
) -> Iterator[tuple[str | None, str | None, Readable]]:
    """Yield each file's field, name and content. The content is closed when the next is read."""
    events, found = _events(chunks), 0
    for event in events:
        if isinstance(event, multipart.File | multipart.Field):
            name = event.filename if isinstance(event, multipart.File) else event.name
            with LimitedTemporaryFile(scratch_bytes) as temporary:
                for data in events:
                    assert isinstance(data, multipart.Data)
                    temporary.write(data.data)
                    if not data.more_data:
                        break
                content = temporary.file
                content.seek(0)
                if isinstance(event, multipart.Field) and b"\n" not in content.read(CHUNK_BYTES):
                    raise InputError(
                        f"The form field {quote(name or '')} is not a file. Options go in the "
                        "query string; with curl, send a file as -F file=@parse.conllu."
                    )
                content.seek(0)
                found += 1
                yield event.name, name or None, content
    if not found:
        raise InputError("The multipart body holds no file. With curl, add -F file=@parse.conllu.")


def _events(chunks: Iterator[bytes]) -> Iterator[multipart.Event]:
    try:
        boundary = request.mimetype_params["boundary"].encode("ascii")
        decoder = multipart.MultipartDecoder(boundary, 4 * CHUNK_BYTES, max_parts=MOST_FILES)
        while not isinstance(event := decoder.next_event(), multipart.Epilogue):
            if isinstance(event, multipart.NeedData):
                decoder.receive_data(next(chunks, None))
            else:
                yield event
    except InputError:
        raise
    except (KeyError, ValueError) as error:
        raise BadRequest("The multipart body is malformed. Send the file as the body.") from error
