import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

from tests.support.trees import KETTLE, OTTERS, conllu, learned
from treeproof.methods.settings import Settings
from treeproof_store.grammars import cache
from treeproof_store.grammars.cache import GrammarCache
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.grammars.store import GrammarStore


def publish(store, name, sentence):
    grammar = learned(conllu(sentence))
    store.publish(name, grammar)


def test_workers_that_meet_a_version_at_once_fetch_it_once(redis, tmp_path, grammar):
    store, fetches = GrammarStore(redis), []
    store.publish("en", grammar)
    fetch = store.fetch
    store.fetch = lambda *asked: fetches.append(asked) or fetch(*asked)
    workers = [GrammarCache(store, DiskCache(tmp_path, 1 << 30)) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert {*pool.map(lambda worker: worker.get("en").version, workers)} == {grammar.version}
    assert len(fetches) == len({asked[-1] for asked in fetches}) == 1 + len(grammar.parts)


def test_only_the_parts_that_a_host_lacks_are_fetched(redis, tmp_path):
    store, fetches = GrammarStore(redis), []
    held = GrammarCache(store, DiskCache(tmp_path, 1 << 30))
    publish(store, "en", KETTLE)
    held.get("en")
    store.publish("en", learned(conllu(KETTLE), Settings(contrast=False, simulations=True)))
    fetch = store.fetch
    store.fetch = lambda *asked: fetches.append(asked) or fetch(*asked)
    assert held.get("en").settings.simulations
    assert len(fetches) == 2  # The index and the counts.


def test_a_rebuild_frees_the_idle_versions_of_its_name_alone(redis, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_IDLE_SECONDS", 0)
    store = GrammarStore(redis)
    held = GrammarCache(store, DiskCache(tmp_path, 1 << 30))
    publish(store, "en", KETTLE)
    publish(store, "other", "Snow/NOUN/0/root")
    old, other = weakref.ref(held.get("en")), weakref.ref(held.get("other"))
    version = old().version
    publish(store, "en", OTTERS)
    held.get("en")
    gc.collect()
    assert (old(), other() is not None) == (None, True)
    assert held.get("en", version).words == 4
