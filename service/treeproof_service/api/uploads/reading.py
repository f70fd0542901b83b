"""Reads the files of a request, whether they come as the body or in a form, compressed or not.

The `direct_` functions are for routes that answer at once, and hold the body in memory. The `job_`
functions have a higher limit, and stream it.

We count the bytes ourselves, because Flask silently truncates a chunked body at its limit, and does
not see how large a compressed one is once unpacked.
"""

import mmap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from flask import request
from werkzeug.exceptions import BadRequest, UnsupportedMediaType

from treeproof.checking.second_opinions import FIELD, with_opinions
from treeproof.errors import InputError, LimitError
from treeproof.formats.archives import uploads_in
from treeproof.formats.conll.reader import Upload, read_uploads
from treeproof.formats.conll.sentence import Batch, Heads
from treeproof.formats.decoding import CHUNK_BYTES, ChunkStream, Readable, check_encoding, unpack
from treeproof_service.api import concurrency_limit, metrics
from treeproof_service.api.concurrency_limit import JOBS, LARGE, SMALL, SlotPool
from treeproof_service.api.problems import too_slow
from treeproof_service.api.uploads import multipart
from treeproof_service.api.uploads.temporary_files import LimitedTemporaryFile, spooled
from treeproof_service.config import Config, variable
from treeproof_store.jobs.client import Part

_CONTENT_ENCODINGS = ("", "identity", "gzip", "x-gzip")
# Comments and blank lines cost time too, so lines are limited as well as words. Even a file of
# one-word sentences with their comments has fewer lines for each word than this.
_LINES_PER_WORD = 8
_FEWEST_BYTES_A_WORD = 14
_SEND_LESS = "Send it in several requests, as `treeproof check --server` does"
_PARSE_IN_A_JOB = "Send it in several requests, or as a bulk job to the grammar's /parsings"


@dataclass
class _ByteLimit:
    """Counts bytes, and refuses the request when they pass the limit that `setting` names."""

    limit: int
    setting: str
    remedy: str
    # The request moves to this pool as soon as it proves to be large.
    pool: SlotPool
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
            if self.used > CHUNK_BYTES:
                concurrency_limit.move_to(self.pool)
            yield chunk


def _in_units(size: int) -> str:
    return f"{size:,} bytes" if size % (1 << 20) else f"{size >> 20:,} MiB"


def direct_parts(config: Config, encoding: str | None, remedy: str = _SEND_LESS) -> list[Part]:
    # All bytes are unpacked first, so that an oversized body is refused before any is parsed.
    parts = _uploads(config, "max_body_bytes", remedy, LARGE, encoding)
    return [(field, upload._replace(chunks=list(upload.chunks))) for field, upload in parts]


def direct_body(config: Config, remedy: str) -> bytes:
    return b"".join(c for _, upload in direct_parts(config, None, remedy) for c in upload.chunks)


def named_batches(config: Config, encoding: str | None, *fields: str) -> list[list[Batch]]:
    """Read a multipart form that has exactly these fields, and return the batches of each."""
    parts = direct_parts(config, encoding)
    if {field for field, _ in parts} != set(fields):
        raise _wrong_fields(fields)
    return [list(_within_word_limit(_under(field, parts), config)) for field in fields]


def sample_batches(config: Config, encoding: str | None) -> tuple[list[Batch], list[Batch] | None]:
    """Read the form of a profile: a parse with any second opinions, and perhaps its gold file."""
    parts = direct_parts(config, encoding)
    if {field for field, _ in parts} - {"gold", FIELD} != {"parse"}:
        raise _wrong_fields(["parse", "gold"])
    parse = _with_opinions(_within_word_limit(_under("parse", parts), config), parts, config)
    gold = _under("gold", parts)
    return list(parse), list(_within_word_limit(gold, config)) if gold else None


def direct_batches(config: Config, encoding: str | None) -> tuple[Iterable[Batch], bool]:
    """Return the request's batches with their second opinions, and whether it has several files."""
    parts = direct_parts(config, encoding)
    uploads = _parse_in(parts)
    batches = _with_opinions(_within_word_limit(uploads, config), parts, config)
    # A body that may have too many words is parsed whole, so that it is refused before any is
    # scored. Any other is parsed lazily, so that each batch is scored while in the CPU's cache.
    size = sum(len(chunk) for upload in uploads for chunk in upload.chunks)
    may_be_too_long = size > _FEWEST_BYTES_A_WORD * config.max_words
    return list(batches) if may_be_too_long else batches, len(uploads) > 1


def unparsed_batches(config: Config, encoding: str | None) -> tuple[list[Batch], bool]:
    """As `direct_batches`, for text and for CoNLL with empty cells."""
    uploads = [upload for _, upload in direct_parts(config, encoding, _PARSE_IN_A_JOB)]
    return [*_within_word_limit(uploads, config, "optional", _PARSE_IN_A_JOB)], len(uploads) > 1


def lazy_batches(config: Config, encoding: str | None) -> Iterable[Batch]:
    """As `direct_batches`, for a route that reads only the start. The rest is never counted."""
    parts = direct_parts(config, encoding, "Send only the start")
    return _with_opinions(_within_word_limit(_parse_in(parts), config), parts, config)


def _under(field: str, parts: Iterable[Part]) -> list[Upload]:
    return [upload for name, upload in parts if name == field]


def _parse_in(parts: Iterable[Part]) -> list[Upload]:
    if uploads := [upload for name, upload in parts if name != FIELD]:
        return uploads
    raise InputError("There is a second opinion, but no parse. Add it under `file`.")


def _with_opinions(parse: Iterable[Batch], parts: list[Part], config: Config) -> Iterable[Batch]:
    return with_opinions(
        parse, [_within_word_limit([each], config) for each in _under(FIELD, parts)]
    )


def _wrong_fields(fields: Iterable[str]) -> InputError:
    example = " ".join(f"-F {field}=@{field}.conllu" for field in fields)
    return InputError(f"Send a multipart form with just these files. With curl: {example}")


def _within_word_limit(
    uploads: list[Upload], config: Config, heads: Heads = "required", remedy: str = _SEND_LESS
) -> Iterator[Batch]:
    words = lines = 0
    for batch in read_uploads(uploads, config.max_sentence_words, heads):
        words, lines = words + batch.words, lines + batch.lines
        check_words(config, remedy, words, lines)
        metrics.WORDS.inc(batch.words)
        yield batch


def check_words(config: Config, remedy: str, words: int, lines: int) -> None:
    if max(words, lines // _LINES_PER_WORD) > config.max_words:
        raise LimitError(
            f"The body is past the limit of {config.max_words:,} words (or {_LINES_PER_WORD} "
            f"times as many lines). {remedy}, or raise {variable('max_words')}."
        )


def job_parts(config: Config, encoding: str | None = None) -> Iterator[Part]:
    """Stream the files of a job. The caller must read each one before it asks for the next."""
    return _uploads(config, "max_job_bytes", "Send less", JOBS, encoding)


def mapped_job_body(config: Config) -> mmap.mmap | bytes:
    """Return the whole body of a job. A large one is mapped from a temporary file."""
    with LimitedTemporaryFile(config.scratch_bytes) as body:
        for _, upload in job_parts(config):
            for chunk in upload.chunks:
                body.write(chunk)
        if body.size <= CHUNK_BYTES:
            return b"".join(body.chunks())
        body.file.flush()
        return mmap.mmap(body.file.fileno(), 0, access=mmap.ACCESS_READ)


def _uploads(
    config: Config, setting: str, remedy: str, pool: SlotPool, encoding: str | None
) -> Iterator[Part]:
    """Yield each file, unpacked, with the name of its field if the body is a form."""
    # The limit holds for the bytes as sent, after Content-Encoding, after decompressing the files,
    # and after unpacking those that are archives.
    sent, body, files, members = (
        _ByteLimit(getattr(config, setting), setting, remedy, pool) for _ in range(4)
    )

    def unpacked(field: str | None, name: str | None, content: Readable) -> Iterator[Part]:
        given = Upload(files.count(unpack(content)), name, encoding)
        spool = partial(spooled, most_bytes=config.scratch_bytes)
        for number, upload in enumerate(uploads_in(given, spool)):
            if number and field == FIELD:
                raise InputError(
                    "A second opinion must be one file. Join those in this archive.", file=name
                )
            yield field, upload._replace(chunks=members.count(upload.chunks))

    sent.check(request.content_length or 0)
    if (request.content_encoding or "").lower() not in _CONTENT_ENCODINGS:
        raise UnsupportedMediaType("That Content-Encoding is not supported. Use gzip, or none.")
    encoding = encoding or request.mimetype_params.get("charset")
    encoding = check_encoding(encoding) if encoding else None
    with LimitedTemporaryFile(config.scratch_bytes) as received:
        _receive(received, sent)
        concurrency_limit.move_to(pool if received.size > CHUNK_BYTES else SMALL, holds_body=True)
        chunks = received.chunks()
        if request.content_encoding:
            chunks = body.count(unpack(ChunkStream(chunks)))
        if request.mimetype != "multipart/form-data":
            yield from unpacked(None, None, ChunkStream(chunks))
            return
        for field, name, content in multipart.files(chunks, config.scratch_bytes):
            yield from unpacked(field, name, content)


def _receive(body: LimitedTemporaryFile, limit: _ByteLimit) -> None:
    """Receive the whole body before any work is done on it, so that a slow one holds up nobody."""
    length = request.content_length
    if length is None or length > CHUNK_BYTES:
        concurrency_limit.release()
    try:
        while chunk := request.stream.read(CHUNK_BYTES):
            limit.check(body.size + len(chunk))
            body.write(chunk)
    except TimeoutError:
        raise too_slow() from None
    except OSError as error:
        raise BadRequest(
            "The body broke off, or its chunks are malformed. Send it again."
        ) from error
    if body.size < (length or 0):
        raise BadRequest("The body is shorter than its Content-Length. Send it again.")
