"""The operations on stored grammars, carried out on Redis. The HTTP routes call these too."""

from collections.abc import Sequence
from contextlib import suppress

from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.container import Buffer
from treeproof.grammar.exports import Export
from treeproof.grammar.profiles import Sample, calibrate
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.grammar.warm_up import compiling_ahead
from treeproof.json_objects import Json
from treeproof.methods.counts.lookup import look_up
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof.progress import Progress
from treeproof_service.backend.protocol import Corpus, GateFiles, GrammarOperations
from treeproof_store.errors import NotFoundError
from treeproof_store.grammars import builds
from treeproof_store.grammars.cache import GrammarCache
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.grammars.garbage_collection import collect
from treeproof_store.grammars.gate import Gate
from treeproof_store.grammars.store import GrammarStore


class LocalGrammars(GrammarOperations):
    def __init__(self, store: GrammarStore, disk_cache: DiskCache) -> None:
        self.store = store
        self._cache = GrammarCache(store, disk_cache)

    def build(
        self,
        name: str,
        treebank: Corpus,
        settings: Settings,
        gate: GateFiles | None,
        progress: Progress,
    ) -> Json:
        loaded_gate = None
        if gate:
            files = gate.parse.batches(), gate.gold.batches()
            loaded_gate = Gate(*files, gate.method, gate.tolerance, settings.label_depth)
        batches = treebank.batches(lambda stage, done: progress(stage, builds.READ * done))
        with compiling_ahead(settings, progress):
            return builds.build(self.store, name, batches, settings, progress, gate=loaded_gate)

    def list(self) -> Json:
        grammars = []
        for name in self.store.names():
            with suppress(NotFoundError):  # It was deleted after the names were read.
                grammars.append({"name": name, **_summary(self.store.manifest(name).description)})
        return {"grammars": grammars}

    def show(self, name: str, version: str | None = None) -> Json:
        active = self.store.manifest(name).description
        shown = self.store.manifest(name, version).description if version else active
        versions = [
            {**_summary(m.description), "active": m.description["version"] == active["version"]}
            for m in self.store.manifests(name)
        ]
        profiles = [p.describe() for p in self.store.profiles.of_version(name, shown["version"])]
        rollback = {"rollback": next(iter(self.store.history(name)[1:]), None)}
        return {"name": name, **shown, "profiles": profiles, "versions": versions} | rollback

    def version(self, name: str, version: str) -> GrammarVersion:
        return self._cache.get(name, version)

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

    def collect(self, name: str, keep: int, *, dry_run: bool = False) -> Json:
        result = collect(self.store, name, keep, dry_run=dry_run)
        for version in () if dry_run else result["deleted"]:
            self._cache.forget(name, version)
        return result

    def export(self, name: str, version: str | None = None) -> bytes:
        grammar = self._cache.get(name, version)
        return Export(grammar, self.store.profiles.with_samples(name, grammar.version)).pack()

    def import_(self, name: str, data: Buffer) -> Json:
        grammar, profiles = Export.unpack(data)
        for profile, sample in profiles:
            self.store.profiles.put(name, grammar.version, profile, sample)
        builds.inherit_profiles(self.store, name, grammar.version, lambda: grammar)
        self.store.publish(name, grammar)
        return self.show(name)

    def calibrate(
        self,
        name: str,
        version: str | None,
        profile: str,
        parse: Sequence[Sentence],
        gold: Sequence[Sentence],
        confidence_key: str | None,
    ) -> Json:
        grammar, sample = self._cache.get(name, version), Sample.of(parse, gold, confidence_key)
        fitted = calibrate(profile, grammar, sample)
        self.store.profiles.put(name, grammar.version, fitted, sample)
        return {
            "grammar": {"name": name, "version": grammar.version},
            **fitted.describe(),
            "warnings": [warning.to_json() for warning in sample.warnings()],
        }

    def delete_profile(self, name: str, version: str | None, profile: str) -> None:
        version = self.store.manifest(name, version).description["version"]
        self.store.profiles.delete(name, str(version), check_name(profile, "profile"))

    def count(self, name: str, version: str | None, kind: str, query: str) -> Json:
        grammar = self._cache.get(name, version)
        found = look_up(grammar.counts, kind, query)
        return {"grammar": {"name": name, "version": grammar.version}, **found}

    def scorer(self, name: str, version: str | None, options: Options) -> Scorer:
        grammar = self._cache.get(name, version)
        profile = options.profile and self._cache.profile(name, grammar.version, options.profile)
        return GrammarScorer(name, grammar, options, profile or None)


def _summary(description: Json) -> Json:
    return {key: value for key, value in description.items() if key not in ("scheme", "types")}
