import pytest

from tests.encoder import tiny
from tests.support.trees import learned
from treeproof.grammar.exports import Export
from treeproof.methods.settings import Settings


@pytest.fixture(scope="session")
def encoder(tmp_path_factory):
    """The folder of the tiny model."""
    return tiny.save(tmp_path_factory.mktemp("models") / "tiny")


@pytest.fixture(scope="session")
def trained(encoder):
    return learned(tiny.TRAINING, Settings(encoder=str(encoder)))


@pytest.fixture(scope="session")
def export(trained, tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "meals.grammar"
    path.write_bytes(Export(trained, []).pack())
    return path
