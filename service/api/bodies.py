"""A request's files, however they were sent, with the limits held.

Flask cuts a chunked body at its limit in silence, and cannot see inside gzip: we count ourselves.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile

from flask import request
from werkzeug.exceptions import BadRequest, UnsupportedMediaType
from werkzeug.sansio import multipart

from grammar_store.jobs import Part
from service.config import Config, variable
from treeproof.errors import InputError, LimitError, quote
from treeproof.formats.decoding import CHUNK_BYTES, ChunkStream, Readable, check_encoding, unpack
from treeproof.formats.reader import Upload, read_uploads
from treeproof.formats.sentence import Batch

_CONTENT_ENCODINGS = ("", "identity", "gzip", "x-gzip")
# Far more than a treebank's source files.
_MOST_FILES = 20_000
# Comments and blank lines cost time too. One-word sentences with their comments stay below this.
_LINES_PER_WORD = 8
_FEWEST_BYTES_A_WORD = 14
_SEND_LESS = "Send it in several requests, as `treeproof check --server` does"


@dataclass
class _Meter:
    limit: int
    setting: str
    remedy: str
    used: int = 0

    def check(self, size: int) -> None:
        if size > self.limit:
            raise LimitError(
                f"The body is past the limit of {_in_units(self.limit)}, counted after "
                f"decompression. {self.remedy}, or raise {variable(self.setting)}."
            )

    def count(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self.used += len(chunk)
            self.check(self.used)
            yield chunk


def _in_units(size: int) -> str:
    return f"{size:,} bytes" if size % (1 << 20) else f"{size >> 20:,} MiB"


def direct_parts(config: Config, encoding: str | None, remedy: str = _SEND_LESS) -> list[Part]:
    # All bytes first: refusing a large body should not wait for the reader.
    parts = _uploads(config.max_body_bytes, "max_body_bytes", remedy, encoding)
    return [(field, upload._replace(chunks=list(upload.chunks))) for field, upload in parts]


def named_batches(config: Config, encoding: str | None, *fields: str) -> list[list[Batch]]:
    """The batches under each of these fields of a multipart form."""
    parts = direct_parts(config, encoding)
    if {field for field, _ in parts} != set(fields):
        example = " ".join(f"-F {field}=@{field}.conllu" for field in fields)
        raise InputError(f"Send a multipart form with just these files. With curl: {example}")
    return [
        list(_within_word_limit([upload for name, upload in parts if name == field], config))
        for field in fields
    ]


def direct_batches(config: Config, encoding: str | None) -> tuple[Iterable[Batch], bool]:
    """The batches of a direct request, and whether they come from several files."""
    uploads = [upload for _, upload in direct_parts(config, encoding)]
    batches = _within_word_limit(uploads, config)
    # Nor should it wait for the scorer. But a batch that is scored at once is still in the cache.
    size = sum(len(chunk) for upload in uploads for chunk in upload.chunks)
    may_be_too_long = size > _FEWEST_BYTES_A_WORD * config.max_words
    return list(batches) if may_be_too_long else batches, len(uploads) > 1


def _within_word_limit(uploads: list[Upload], config: Config) -> Iterator[Batch]:
    words = lines = 0
    for batch in read_uploads(uploads, config.max_sentence_words):
        words, lines = words + batch.words, lines + batch.lines
        check_words(config, _SEND_LESS, words, lines)
        yield batch


def check_words(config: Config, remedy: str, words: int, lines: int) -> None:
    if max(words, lines // _LINES_PER_WORD) > config.max_words:
        raise LimitError(
            f"The body is past the limit of {config.max_words:,} words (or {_LINES_PER_WORD} "
            f"times as many lines). {remedy}, or raise {variable('max_words')}."
        )


def job_parts(config: Config, encoding: str | None = None) -> Iterator[Part]:
    """The files of a job, streamed: each must be read before the next is asked for."""
    return _uploads(config.max_job_bytes, "max_job_bytes", "Send less", encoding)


def job_uploads(config: Config, encoding: str | None = None) -> Iterator[Upload]:
    return (upload for _, upload in job_parts(config, encoding))


def _uploads(limit: int, setting: str, remedy: str, encoding: str | None) -> Iterator[Part]:
    """Each file, with its field if the body is a form."""
    sent, body, files = (_Meter(limit, setting, remedy) for _ in range(3))
    sent.check(request.content_length or 0)
    if (request.content_encoding or "").lower() not in _CONTENT_ENCODINGS:
        raise UnsupportedMediaType("That Content-Encoding is not supported. Use gzip, or none.")
    encoding = encoding or request.mimetype_params.get("charset")
    encoding = check_encoding(encoding) if encoding else None
    chunks = sent.count(_received())
    if request.content_encoding:
        chunks = body.count(unpack(ChunkStream(chunks)))
    is_multipart = request.mimetype == "multipart/form-data"
    parts = _parts(chunks) if is_multipart else [(None, None, ChunkStream(chunks))]
    for field, name, content in parts:
        yield field, Upload(files.count(unpack(content)), name, encoding)


def _received() -> Iterator[bytes]:
    size = 0
    try:
        while chunk := request.stream.read(CHUNK_BYTES):
            size += len(chunk)
            yield chunk
    except OSError as error:
        raise BadRequest(
            "The body broke off, or its chunks are malformed. Send it again."
        ) from error
    if size < (request.content_length or 0):
        raise BadRequest("The body is shorter than its Content-Length. Send it again.")


def _parts(chunks: Iterator[bytes]) -> Iterator[tuple[str | None, str | None, Readable]]:
    """Werkzeug's own form parser would decode a part that has no file name, and lose its bytes."""
    events, found = _multipart_events(chunks), 0
    for event in events:
        if isinstance(event, multipart.File | multipart.Field):
            name = event.filename if isinstance(event, multipart.File) else event.name
            with SpooledTemporaryFile(CHUNK_BYTES) as content:
                for data in events:
                    assert isinstance(data, multipart.Data)
                    content.write(data.data)
                    if not data.more_data:
                        break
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


def _multipart_events(chunks: Iterator[bytes]) -> Iterator[multipart.Event]:
    try:
        boundary = request.mimetype_params["boundary"].encode("ascii")
        decoder = multipart.MultipartDecoder(boundary, 4 * CHUNK_BYTES, max_parts=_MOST_FILES)
        while not isinstance(event := decoder.next_event(), multipart.Epilogue):
            if isinstance(event, multipart.NeedData):
                decoder.receive_data(next(chunks, None))
            else:
                yield event
    except InputError:
        raise
    except (KeyError, ValueError) as error:
        raise BadRequest("The multipart body is malformed. Send the file as the body.") from error
