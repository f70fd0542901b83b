"""The operations on stored grammars. A route and its command both call these."""

from contextlib import suppress

from grammar_store.cache import GrammarCache
from grammar_store.errors import NotFoundError
from grammar_store.grammars import GrammarStore, Json
from grammar_store.shelf import Shelf
from treeproof.scoring.counts.lookup import look_up
from treeproof.scoring.grammar import GrammarVersion
from treeproof.scoring.options import Options
from treeproof.scoring.results import Scorer
from treeproof.scoring.scorer import GrammarScorer


class Grammars:
    def __init__(self, store: GrammarStore, shelf: Shelf) -> None:
        self.store = store
        self._cache = GrammarCache(store, shelf)

    def list(self) -> Json:
        grammars = []
        for name in self.store.names():
            with suppress(NotFoundError):  # deleted just now
                grammars.append({"name": name, **_summary(self.store.manifest(name).description)})
        return {"grammars": grammars}

    def show(self, name: str, version: str | None = None) -> Json:
        active = self.store.manifest(name).description
        shown = self.store.manifest(name, version).description if version else active
        versions = [
            {**_summary(m.description), "active": m.description["version"] == active["version"]}
            for m in self.store.manifests(name)
        ]
        return {"name": name, **shown, "versions": versions}

    def activate(self, name: str, version: str) -> Json:
        self.store.activate(name, version)
        return self.show(name)

    def roll_back(self, name: str) -> Json:
        self.store.roll_back(name)
        return self.show(name)

    def delete(self, name: str, version: str | None = None) -> None:
        if version is None:
            self.store.delete(name)
        else:
            self.store.delete_version(name, version)
        self._cache.forget(name, version)

    def export(self, name: str, version: str | None = None) -> bytes:
        return self.store.fetch(name, self.store.manifest(name, version))

    def import_(self, name: str, data: bytes) -> Json:
        self.store.publish(name, GrammarVersion.unpack(data).describe(), data)
        return self.show(name)

    def count(self, name: str, version: str | None, kind: str, query: str) -> Json:
        grammar = self._cache.get(name, version)
        found = look_up(grammar.counts, kind, query)
        return {"grammar": {"name": name, "version": grammar.version}, **found}

    def scorer(self, name: str, version: str | None, options: Options) -> Scorer:
        return GrammarScorer(name, self._cache.get(name, version), options)


def _summary(description: Json) -> Json:
    return {key: value for key, value in description.items() if key not in ("scheme", "types")}
