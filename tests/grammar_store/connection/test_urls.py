"""Each kind of URL, on real servers that ask for a password and speak TLS."""

from contextlib import contextmanager

import pytest
from redis import RedisError

from tests.support.commands import PATIENCE
from tests.support.redis_servers import (
    USER,
    RedisServer,
    certify,
    cluster,
    free_port,
    sentinel_group,
)
from tests.support.trees import KETTLE, OTTERS, batches, conllu
from treeproof.errors import InputError
from treeproof.methods.settings import Settings
from treeproof.progress import no_progress
from treeproof_store.connection.urls import connect, connect_queue
from treeproof_store.grammars import builds
from treeproof_store.grammars.store import GrammarStore


@contextmanager
def single(folder, certificate):
    with RedisServer(folder, certificate=certificate) as server:
        yield (server.url,)


@pytest.fixture(scope="module", params=[single, sentinel_group, cluster])
def url(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("servers")
    with request.param(folder, certify(folder)) as (url, *_):
        yield url


def test_grammars_are_built_listed_rolled_back_and_deleted(url):
    with connect(url, PATIENCE) as redis:
        store, names = GrammarStore(redis), ["a", "b", "c"]  # one on each node of the Cluster
        for name in names:
            first, _ = (
                builds.build(store, name, batches(conllu(tree)), Settings(), no_progress)["version"]
                for tree in (KETTLE, OTTERS)
            )
            store.roll_back(name)
            assert store.manifest(name).description["version"] == first
            assert store.is_whole(name, first)
        assert store.names() == names
        for name in names:
            store.delete(name)
        assert [*redis.scan_iter()] == []


def test_transactions_and_scripts_work_on_keys_of_one_tag(url):
    with connect(url, PATIENCE) as redis:
        with redis.pipeline() as transaction:
            assert transaction.incr("{t}a").incrby("{t}b", 5).execute() == [1, 5]
        assert (
            redis.register_script("return redis.call('DEL', unpack(KEYS))")(["{t}a", "{t}b"]) == 2
        )


@pytest.mark.parametrize(
    ("right", "wrong"), [(USER, ":wrong@"), ("ssl_ca_certs", "ssl_ca_path"), ("rediss", "redis")]
)
def test_a_wrong_password_an_unknown_certificate_and_plain_text_are_refused(url, right, wrong):
    with pytest.raises((RedisError, InputError)), connect(url.replace(right, wrong), 5) as redis:
        redis.get("a")


def test_a_wrong_password_is_named_and_not_repeated(url, treeproof):
    wrong = url.replace(USER.strip(":@"), "secret")
    errors = treeproof("grammar", "list", "--redis", wrong, code=2).errors
    assert ("password" in errors, "secret" in errors, len(errors) < 250) == (True, False, True)


@pytest.mark.parametrize("form", ["redis://{}", "redis+sentinel://{}/m", "redis+cluster://{}"])
def test_a_server_that_is_down_is_noticed_at_the_first_command(form):
    redis = connect(form.format(f"127.0.0.1:{free_port()}"), PATIENCE)
    for command in (
        redis.ping,
        lambda: [*redis.scan_iter()],
        lambda: redis.pipeline().get("a").execute(),
    ):
        with pytest.raises(RedisError):
            command()


@pytest.mark.parametrize(
    "url",
    [
        "localhost:6379",
        "redis://:secret/1@localhost",
        "redis://:/secret@localhost",
        "redis://:12#secret@localhost",
        "redis://:secret@localhost/staging",
        "redis://:secret@localhost?sslca=x",
        "redis+sentinel://:secret@localhost",
        "redis+sentinel://:secret@localhost,/master",
        "redis+sentinel://:secret@localhost/master/first",
        "redis+cluster://:secret@localhost/1",
        "redis+cluster://:secret@localhost?sslca=x",
    ],
)
def test_a_bad_url_is_refused_without_its_password(url):
    with pytest.raises(InputError, match="not valid") as refusal:
        connect(url, 1)
    assert "secret" not in str(refusal.value)


def test_the_queue_is_refused_on_a_cluster():
    with pytest.raises(InputError, match="--queue URL"):
        connect_queue("redis+cluster://localhost", None, 1)
