import hashlib

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from treeproof.formats.container import PackedFile, unpack


@given(st.lists(st.binary(max_size=200), max_size=4), st.integers(1, 700))
def test_a_file_is_the_same_in_chunks_of_any_size(contents, size):
    file = PackedFile(
        {"a": 1}, {str(n): np.frombuffer(c, np.uint8) for n, c in enumerate(contents)}
    )
    *full, last = file.chunks(size)
    assert {*map(len, full)} <= {size} and 0 < len(last) <= size
    data = b"".join([*full, last])
    description, arrays = unpack(data)
    assert (description, [array.tobytes() for array in arrays.values()]) == ({"a": 1}, contents)
    assert (file.size, file.checksum) == (len(data), hashlib.sha256(data[:-32]).hexdigest())
