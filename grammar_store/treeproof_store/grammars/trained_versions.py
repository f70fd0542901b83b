"""Which versions of a project's grammar INCEpTION has trained. It may replace only those."""

from typing import cast

from treeproof_store import redis_keys
from treeproof_store.errors import ConflictError
from treeproof_store.grammars.store import GrammarStore


class TrainedVersions:
    def __init__(self, store: GrammarStore, name: str) -> None:
        self._store, self._name, self._key = store, name, redis_keys.trained_versions(name)

    def all(self) -> set[str]:
        redis = self._store.redis
        if not redis.exists(self._key):
            # The first release kept no such record, and took every version for the project's.
            has_trained = redis.exists(redis_keys.training(self._name)[0])
            redis.sadd(self._key, "", *(self._store.history(self._name) if has_trained else ()))
        return {version.decode() for version in cast(set[bytes], redis.smembers(self._key))}

    def add(self, version: str) -> None:
        self._store.redis.sadd(self._key, version)

    def remove(self, versions: list[str]) -> None:
        if versions:
            self._store.redis.srem(self._key, *versions)

    def require_active(self) -> None:
        """Raise `ConflictError` if the grammar has an active version that is not one of them."""
        if not self.all().issuperset(self._store.history(self._name)[:1]):
            raise ConflictError(
                f'There is a grammar "{self._name}" that INCEpTION did not train, and it is '
                "left alone. Delete it, or end the recommender's URL in another name."
            )
