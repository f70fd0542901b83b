import pytest

from tests.support.trees import GOLD, PARSE
from treeproof.consistency.settings import ConsistencySettings
from treeproof.progress import no_progress
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.config import Config
from treeproof_store.errors import StoreError


def test_the_embedded_store_is_started_only_by_an_operation_that_needs_it(tmp_path):
    config, folder = Config(cache_dir=tmp_path), tmp_path / "store"
    parse, gold = (FileCorpus.find([str(path)], config) for path in (PARSE, GOLD))
    with open_backend(Location(data_dir=folder), config) as backend:
        backend.compare(parse, gold, (None, None), None)
        backend.find_inconsistencies(gold, ConsistencySettings(), None, no_progress)
        assert len([*backend.draw_diagrams(parse, None, None, None, no_progress)]) == 3
        assert not folder.exists()
        assert backend.grammars.list() == {"grammars": []}
        assert backend.jobs.list(None, 1)["jobs"] == []
        assert folder.exists()


def test_a_redis_that_is_down_is_explained(tmp_path):
    location = Location(redis=f"unix://{tmp_path}/absent")
    with (
        pytest.raises(StoreError, match="Check that it is running"),
        open_backend(location, Config(cache_dir=tmp_path)) as backend,
    ):
        backend.grammars.list()
