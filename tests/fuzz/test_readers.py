"""Each reader gives a result or a clear error, and never crashes or hangs. See also `make fuzz`."""

import random
import signal

import pytest

from tests.fuzz.damage import damage
from tests.fuzz.readers import READERS
from tests.support.commands import PATIENCE
from treeproof.errors import InputError

CASES = 250


@pytest.fixture
def _watchdog():
    previous = signal.signal(signal.SIGALRM, lambda *_: pytest.fail("The reader hangs."))
    signal.alarm(3 * PATIENCE)
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, previous)


@pytest.mark.usefixtures("_watchdog")
@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused(name):
    reader, chance = READERS[name], random.Random(name)
    seeds = reader.seeds()
    assert reader.accepts(seeds[0])
    outcomes = {reader.accepts(damage(chance.choice(seeds), chance)) for _ in range(CASES)}
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("json", '[{"words": "ééé\udcf7"}]'.encode(errors="surrogateescape"), "0xF7 is not UTF-8"),
        ("penn", b"(S (N a) (V b))) (S (N c)", "closing bracket"),
    ],
)
def test_what_once_crashed_a_reader_is_refused_with_its_cause(name, data, cause):
    with pytest.raises(InputError, match=cause):
        READERS[name].read(data)
