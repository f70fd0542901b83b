"""The file format of a grammar and of each of its parts, in exports, in Redis and in caches.

    magic | length of the header (8 bytes) | header (JSON) | arrays | SHA-256 of all before it

Arrays are raw, little-endian and aligned, so processes can map the file and share its pages.
Nothing in it is code.
"""

import hashlib
import math
import mmap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from treeproof.errors import InputError, LaterFormatError

FORMAT = 1
_MAGIC = b"treeproof grammar\n"
_LENGTH_BYTES = 8
_CHECKSUM_BYTES = 32
_ALIGNMENT = 64

Arrays = Mapping[str, NDArray[Any]]
Buffer = bytes | bytearray | mmap.mmap
Unpacked = tuple[dict[str, Any], Arrays]


class PackedFile:
    """A file that is ready to be written. It refers to the arrays, and does not copy them."""

    def __init__(self, description: Mapping[str, Any], arrays: Arrays) -> None:
        index, pieces, offset = {}, [], 0
        for name, array in arrays.items():
            array = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
            index[name] = {"dtype": array.dtype.str, "shape": array.shape, "offset": offset}
            pieces += [array.reshape(-1).view(np.uint8).data, memoryview(_padding(array.nbytes))]
            offset += array.nbytes + len(pieces[-1])
        header = msgspec.json.encode({"format": FORMAT, "grammar": description, "arrays": index})
        start = _MAGIC + len(header).to_bytes(_LENGTH_BYTES, "little") + header
        self._body = [memoryview(start + _padding(len(start))), *pieces]
        self.size = sum(map(len, self._body)) + _CHECKSUM_BYTES

    @cached_property
    def checksum(self) -> str:
        checksum = hashlib.sha256()
        for piece in self._body:
            checksum.update(piece)
        return checksum.hexdigest()

    @property
    def pieces(self) -> list[memoryview]:
        return [*self._body, memoryview(bytes.fromhex(self.checksum))]

    def chunks(self, size: int) -> Iterator[bytes]:
        """Yield the file's bytes in chunks of this size. The last may be shorter."""
        chunk = bytearray()
        for piece in self.pieces:
            while len(chunk) + len(piece) >= size:
                room = size - len(chunk)
                yield b"".join([chunk, piece[:room]])
                chunk, piece = bytearray(), piece[room:]
            chunk += piece
        if chunk:
            yield bytes(chunk)


def pack(description: Mapping[str, Any], arrays: Arrays) -> bytes:
    return b"".join(PackedFile(description, arrays).pieces)


def unpack(data: Buffer) -> Unpacked:
    """Return the description, and read-only arrays that share the memory of `data`."""
    view = memoryview(data).toreadonly()
    if view[: len(_MAGIC)] != _MAGIC:
        raise InputError("This is not a grammar. Give a file from `treeproof grammar export`.")
    body = view[:-_CHECKSUM_BYTES]
    if hashlib.sha256(body).digest() != view[-_CHECKSUM_BYTES:]:
        raise damaged("its checksum is wrong")
    start = len(_MAGIC) + _LENGTH_BYTES
    end = start + int.from_bytes(body[len(_MAGIC) : start], "little")
    with checking():
        header = msgspec.json.decode(body[start:end])
        if header["format"] > FORMAT:
            raise LaterFormatError(
                f"The grammar has format {header['format']}, and this treeproof reads up to "
                f"format {FORMAT}. Upgrade treeproof."
            )
        payload = body[end + len(_padding(end)) :]
        arrays = {name: _array(payload, **entry) for name, entry in header["arrays"].items()}
        return dict(header["grammar"]), arrays


@contextmanager
def checking() -> Iterator[None]:
    """Wrap code that reads a description, and report any error in it as a damaged grammar."""
    try:
        yield
    except LaterFormatError:
        raise
    except ValueError as error:
        raise damaged(str(error).partition(". ")[0].rstrip(".")) from error
    except (
        AttributeError,
        IndexError,
        KeyError,
        OverflowError,
        RecursionError,
        TypeError,
    ) as error:
        raise damaged("a part is missing or has the wrong type") from error


def damaged(cause: str) -> InputError:
    return InputError(f"The grammar is damaged: {cause}. Export or build it again.")


def _array(payload: memoryview, dtype: str, shape: list[int], offset: int) -> NDArray[Any]:
    if np.dtype(dtype).kind not in "biuf" or offset % _ALIGNMENT or min(shape, default=0) < 0:
        raise ValueError("not an aligned array of numbers")
    return np.frombuffer(payload, dtype, math.prod(shape), offset).reshape(shape)


def _padding(size: int) -> bytes:
    return bytes(-size % _ALIGNMENT)
