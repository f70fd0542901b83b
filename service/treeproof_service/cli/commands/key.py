"""`treeproof key`"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import click

from treeproof.json_objects import Json
from treeproof_service.backend.local.redis_access import redis_url
from treeproof_service.backend.location import Location
from treeproof_service.cli import options
from treeproof_service.cli.output import print_result
from treeproof_service.cli.render import key_text
from treeproof_service.cli.terminal import say
from treeproof_store.access import api_keys
from treeproof_store.access.api_keys import SCOPES, ApiKey, ApiKeyStore
from treeproof_store.connection.urls import connect

_TIMEOUT_SECONDS = 30
_text_or_json = options.formats("text", "json")


@click.group()
def key() -> None:
    """Make and revoke the keys of the HTTP API.

    These commands go to the service's store, and never through the API.
    """


def _with_store(command: Callable[..., None]) -> Callable[..., None]:
    @options.redis
    @options.data_dir
    @wraps(command)
    def with_store(**given: Any) -> None:
        with _open(options.take_location(given)) as store:
            command(store, **given)

    return with_store


@contextmanager
def _open(location: Location) -> Iterator[ApiKeyStore]:
    if os.environ.get("TREEPROOF_URL") and not location.redis:
        folder = location.embedded_folder
        say(f"Warning: this goes to the store in {folder}, and not to TREEPROOF_URL.", "yellow")
    with redis_url(location) as url, connect(url, _TIMEOUT_SECONDS) as redis:
        yield ApiKeyStore(redis)


@key.command()
@click.argument("name")
@click.option(
    "--scope",
    type=click.Choice(SCOPES),
    default=SCOPES[0],
    show_default=True,
    help="Each allows all that the ones before it do.",
)
@click.option(
    "--per-minute",
    type=click.IntRange(1, 10**9),
    metavar="N",
    help="Its limit on requests. By default TREEPROOF_REQUESTS_PER_MINUTE of the service.",
)
@_text_or_json
@_with_store
def create(store: ApiKeyStore, name: str, scope: str, per_minute: int | None, format_: str) -> None:
    """Make a key, and print it. From the first on, the service asks for one."""
    was_open = not store.records()
    made, record = store.create(name, scope, per_minute)
    print_result({**_describe(record), "key": made}, format_, lambda _: [made])
    say(f'Key "{name}" has the scope {scope}. Keep it now: it cannot be shown again.')
    if was_open:
        say("From now on the API needs a key. Commands and clients take it in TREEPROOF_API_KEY.")


@key.command("list")
@_text_or_json
@_with_store
def list_(store: ApiKeyStore, format_: str) -> None:
    """List the keys, without their secrets."""
    records = store.records()
    found = [_describe(api_keys.decode(records, name)) for name in api_keys.names(records)]
    print_result({"required": bool(records), "keys": found}, format_, key_text.listing)


@key.command()
@click.argument("name")
@_with_store
def revoke(store: ApiKeyStore, name: str) -> None:
    """End a key, on all replicas within a second."""
    store.revoke(name)
    click.echo(f'Key "{name}" is revoked.')
    if not api_keys.names(store.records()):
        say("It was the last. The API refuses everyone until you make another.", "yellow")


@key.command()
@click.confirmation_option(prompt="Revoke all keys, and let the service run without any?")
@_with_store
def reset(store: ApiKeyStore) -> None:
    """Revoke all keys, and let the service run without any from its next start."""
    store.reset()
    click.echo("All keys are revoked. A running service refuses everyone until it is restarted.")


def _describe(record: ApiKey) -> Json:
    return {name: getattr(record, name) for name in "name id scope per_minute created".split()}
