import os

import pytest

from tests.support.trees import KETTLE, OTTERS, conllu, learned
from treeproof.formats import container
from treeproof.grammar.part_files import split
from treeproof_store.grammars.disk_cache import DiskCache, Download

SNOW = "Snow/NOUN/0/root"


def size_of(folder):
    return sum(file.stat().st_size for file in folder.iterdir())


def fetching(grammar, fetched):
    index, parts = split(grammar)
    files = {"key": index, **{part.checksum: part for part in parts}}
    return lambda name: fetched.append(name) or Download(files[name].size, files[name].chunks(99))


def test_the_grammar_that_was_opened_longest_ago_makes_room(tmp_path):
    cache = DiskCache(tmp_path, 1 << 30)
    cache.put("kettle", learned(conllu(KETTLE)))
    cache.put("otters", learned(conllu(OTTERS)))
    for file in tmp_path.iterdir():
        os.utime(file, (0, 0))
    cache.open("kettle")
    cache.most_bytes = size_of(tmp_path)
    cache.put("snow", learned(conllu(SNOW)))
    assert size_of(tmp_path) <= cache.most_bytes
    assert [key for key in ("kettle", "otters", "snow") if cache.open(key)] == ["kettle", "snow"]


def test_a_grammar_that_is_larger_than_the_cache_is_kept_whole(tmp_path):
    cache = DiskCache(tmp_path, 1)
    cache.put("kettle", learned(conllu(KETTLE)))
    cache.open_or_fetch("key", fetching(learned(conllu(SNOW)), []))
    assert (cache.open("kettle"), cache.open("key").words) == (None, 1)


@pytest.mark.parametrize(
    "damage", [os.remove, lambda file: file.write_bytes(b""), lambda file: os.truncate(file, 200)]
)
def test_a_damaged_file_is_fetched_again_alone(tmp_path, damage):
    cache, grammar = DiskCache(tmp_path, 1 << 30), learned(conllu(KETTLE))
    cache.put("key", grammar)
    for file in [*tmp_path.iterdir()]:
        damage(file)
        assert cache.open("key") is None
        fetched = []
        assert cache.open_or_fetch("key", fetching(grammar, fetched)).pack() == grammar.pack()
        assert fetched == [file.stem]


def test_a_file_that_vanishes_while_room_is_made_does_not_stop_the_caching(tmp_path):
    (tmp_path / "pointer.tmp").symlink_to("gone")  # It is listed, but cannot be found.
    cache = DiskCache(tmp_path, 1 << 30)
    cache.open_or_fetch("key", fetching(learned(conllu(KETTLE)), []))
    assert cache.open("key").words == 4


def test_a_folder_that_cannot_be_made_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    cache, grammar = DiskCache(tmp_path / "file/cache", 1 << 30), learned(conllu(KETTLE))
    cache.put("key", grammar)
    assert cache.open_or_fetch("key", fetching(grammar, [])).pack() == grammar.pack()


@pytest.mark.parametrize("change", [{"format": 3}, {"parts": {"counts": "../counts"}}])
def test_an_index_of_a_later_format_or_with_a_path_in_it_is_passed_over(tmp_path, change):
    cache = DiskCache(tmp_path / "cache", 1 << 30)
    cache.put("key", learned(conllu(KETTLE)))
    index = cache.folder / "key.grammar"
    header, _ = container.unpack(index.read_bytes())
    (tmp_path / "counts.part").hardlink_to(cache.folder / f"{header['parts']['counts']}.part")
    change["parts"] = header["parts"] | change.get("parts", {})
    index.write_bytes(container.pack(header | change, {}))
    assert cache.open("key") is None
