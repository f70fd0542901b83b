"""spaCy's small English model, which scripts/install-spacy-model.sh installs."""

from importlib.util import find_spec

import pytest

MODEL = "en_core_web_sm"


@pytest.fixture(scope="session")
def spacy_model():
    """Its name, for `spacy.load`."""
    if not (find_spec("spacy") and find_spec(MODEL)):
        pytest.skip(f"spaCy's {MODEL} is needed: run scripts/install-spacy-model.sh.")
    return MODEL
