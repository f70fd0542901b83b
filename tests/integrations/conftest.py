from tests.clients.conftest import client, exported, place  # noqa: F401
