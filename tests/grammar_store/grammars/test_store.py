import pytest

from tests.support.chunks import largest_chunk, stored_chunks
from tests.support.trees import KETTLE, OTTERS, TREEBANK, batches, conllu, learned
from tests.support.workers import submit_build
from treeproof.errors import InputError, LimitError
from treeproof.methods.settings import Settings
from treeproof.progress import no_progress
from treeproof_store import chunks, redis_keys
from treeproof_store.errors import ConflictError, NotFoundError, StoreError
from treeproof_store.grammars import builds
from treeproof_store.grammars.cache import GrammarCache
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.client import Jobs


@pytest.fixture
def store(redis):
    return GrammarStore(redis)


def build(store, *sentences, name="en", progress=no_progress):
    return builds.build(store, name, batches(conllu(*sentences)), Settings(), progress)


def active(store):
    return store.manifest("en").description["version"]


def test_an_unchanged_rebuild_writes_nothing_and_becomes_active(store, redis):
    first, _ = build(store, KETTLE), build(store, OTTERS)
    before = set(redis.keys())
    again = build(store, KETTLE)
    assert (first["existed"], again["existed"]) == (False, True)
    assert (active(store), set(redis.keys())) == (first["version"], before)


def test_each_rollback_goes_one_step_further(store):
    versions = [build(store, *[KETTLE] * copies)["version"] for copies in (1, 2, 3)]
    for earlier in reversed(versions[:2]):
        store.roll_back("en")
        assert active(store) == earlier
    with pytest.raises(ConflictError, match="no earlier version"):
        store.roll_back("en")
    store.activate("en", versions[2])
    assert active(store) == versions[2]


def test_a_build_that_dies_leaves_the_active_version_alone(store):
    version = build(store, KETTLE)["version"]

    def die(stage, done):
        if stage == "storing":
            raise MemoryError

    with pytest.raises(MemoryError):
        build(store, OTTERS, progress=die)
    assert [manifest.description["version"] for manifest in store.manifests("en")] == [version]


def test_deleting_leaves_no_key_and_spares_the_active_version_and_other_names(store, redis):
    build(store, KETTLE, name="other")
    others = set(redis.keys())
    old, new = (build(store, sentence)["version"] for sentence in (KETTLE, OTTERS))
    with pytest.raises(ConflictError, match="is the active one"):
        store.delete_version("en", new)
    store.delete_version("en", old)
    with pytest.raises(NotFoundError, match=f"It has {new}"):
        store.manifest("en", old)
    store.delete("en")
    assert (store.names(), set(redis.keys())) == (["other"], others)


def test_a_corrupt_chunk_is_noticed_and_a_rebuild_mends_it(store, redis):
    build(store, KETTLE)
    redis.setrange(largest_chunk(redis), 100, "x")
    with pytest.raises(StoreError, match="corrupt chunk"):
        store.load("en")
    assert not build(store, KETTLE)["existed"]
    assert store.is_whole("en", active(store))


def test_the_chunks_of_a_writer_are_spared_until_it_is_taken_for_dead(store, redis, monkeypatch):
    def stall(*_):
        store.sweep_all()
        assert len(stored_chunks(redis)) == 5  # The index, and four small parts.
        [label] = redis.zrange(redis_keys.loose_uploads("en"), 0, -1)
        redis.zadd(redis_keys.loose_uploads("en"), {label: 1})  # Its time has passed.
        store.sweep_all()
        assert redis.keys() == []
        return True

    monkeypatch.setattr(chunks, "exist", stall)
    with pytest.raises(StoreError, match="stalled"):
        store.publish("en", learned(conllu(KETTLE)))
    assert redis.keys() == []


def test_a_part_is_stored_once_for_all_the_versions_and_names_that_have_it(store, redis, grammar):
    def megabytes():
        return sum(map(redis.strlen, stored_chunks(redis))) / 1e6

    model = sum(array.nbytes for array in grammar.parts["contrast"].arrays.values()) / 1e6
    store.publish("en", grammar)
    one = megabytes()
    store.publish("copy", grammar)
    assert megabytes() == one > model > 1
    # Simulations change only the counts.
    store.publish("en", plain := learned(TREEBANK.read_text(), Settings()))
    assert 0 < megabytes() - one < model / 2

    store.delete_version("en", grammar.version)
    assert store.load("copy").pack() == grammar.pack()
    store.delete("copy")
    assert store.load("en").pack() == plain.pack()
    store.delete("en")
    assert redis.keys() == []


def test_a_part_survives_when_its_last_user_is_deleted_during_another_upload(store, monkeypatch):
    grammar, exist = learned(conllu(KETTLE)), chunks.exist
    store.publish("old", grammar)
    monkeypatch.setattr(chunks, "exist", lambda *given: store.delete("old") or exist(*given))
    store.publish("en", grammar)
    assert (store.names(), store.load("en").pack()) == (["en"], grammar.pack())


def test_a_version_that_the_first_release_has_deleted_leaves_no_chunk(store, redis):
    """That release removes the manifest and the pointer, and knows nothing of shared chunks."""
    build(store, KETTLE, name="other")
    others = set(redis.keys())
    build(store, KETTLE, OTTERS)
    redis.delete(redis_keys.manifests("en"), redis_keys.history("en"))
    store.sweep_all()
    assert (set(redis.keys()), store.load("other").words) == (others, 4)


def test_a_version_has_the_size_of_its_export(store):
    build(store, KETTLE)
    assert store.manifest("en").description["bytes"] == len(store.load("en").pack())


def test_a_later_manifest_is_refused(store, redis):
    version = build(store, KETTLE)["version"]
    redis.hset(redis_keys.manifests("en"), version, '{"format": 3}')
    with pytest.raises(StoreError, match="later treeproof"):
        store.load("en")


def test_a_reader_follows_a_version_that_is_stored_again_as_it_reads(store, tmp_path, monkeypatch):
    build(store, KETTLE)
    grammar, read = store.load("en"), chunks.read

    def overtaken(*arguments):
        monkeypatch.setattr(chunks, "read", read)
        store.publish("en", grammar)
        return read(*arguments)

    monkeypatch.setattr(chunks, "read", overtaken)
    assert GrammarCache(store, DiskCache(tmp_path, 1 << 20)).get("en").words == 4


@pytest.mark.parametrize("name", ["", "a b", "a}:history", "*", "../up", "en\n", "x" * 65])
def test_a_name_cannot_reach_other_keys(store, name):
    with pytest.raises(InputError, match="cannot name a grammar"):
        build(store, KETTLE, name=name)


def test_uploads_past_the_quota_are_refused_and_leave_nothing(redis):
    jobs = Jobs(redis, timeout=60, spool_bytes=100)

    def submit(*sentences):
        return submit_build(jobs, conllu(*sentences).encode())

    with pytest.raises(LimitError, match="TREEPROOF_SPOOL_BYTES"):
        submit(KETTLE, OTTERS)
    assert redis.keys() == []
    assert submit(OTTERS)["state"] == "queued"
    with pytest.raises(StoreError, match="Waiting jobs have used up"):
        submit(OTTERS)
