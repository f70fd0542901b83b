"""Settings that come from the environment. `max_words` is TREEPROOF_MAX_WORDS, and so on."""

import os
import re
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from treeproof.errors import InputError, quote
from treeproof.formats.conll.reader import LONGEST_SENTENCE
from treeproof.methods.encoder.source import looks_like_path

MIB, GIB = 1 << 20, 1 << 30


def _user_cache() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("treeproof")


class Origins:
    """A list of web origins, such as "https://a.example, http://localhost:5173", or "*"."""

    def __init__(self, text: str = "") -> None:
        self._origins = {_origin(item) for item in text.replace(",", " ").split()}

    def __bool__(self) -> bool:
        return bool(self._origins)

    def __contains__(self, origin: str) -> bool:
        return origin in self._origins or "*" in self._origins


def _origin(text: str) -> str:
    """Spell the origin as a browser sends it: in lower case, and without a default port."""
    origin = text.lower().removesuffix("/")
    if not re.fullmatch(r"\*|[a-z][a-z0-9+.-]*://([\w.-]+|\[[0-9a-f:]+\])(:\d+)?", origin, re.A):
        raise InputError(
            f"{variable('cors_origins')} holds {quote(text)}, which is no origin. Give a scheme, "
            "a host and perhaps a port, such as http://localhost:5173, or * for all."
        )
    return origin.removesuffix({"http": ":80", "https": ":443"}.get(origin.split(":")[0], ""))


class Encoders:
    """A list of models on the hub and of folders, with commas between them."""

    def __init__(self, text: str = "") -> None:
        listed = filter(None, map(str.strip, text.split(",")))
        # A request names a folder by its last part, so that no path is ever sent or shown.
        self._models = {
            Path(model).name if looks_like_path(model) else model: model for model in listed
        }

    def resolve(self, name: str) -> str:
        if name in self._models:
            return self._models[name]
        offered = f"It offers {', '.join(self._models)}." if self._models else "It offers none."
        raise InputError(
            f"This server has no encoder {quote(name, 100)}. {offered} Its operator lists them in "
            f"{variable('encoders')}."
        )


class LogLevel(str):
    def __new__(cls, text: str = "info") -> "LogLevel":
        if text.lower() not in ("info", "warning", "error"):
            raise InputError(
                f"{variable('log_level')} is {quote(text)}. Set it to info, warning or error."
            )
        return super().__new__(cls, text.lower())


@dataclass(frozen=True)
class Config:
    # A direct request is held in memory and answered within seconds.
    max_body_bytes: int = 32 * MIB
    max_words: int = 250_000
    # This is a few seconds of the encoder's work, and holds any batch of `check --server`.
    max_encoder_words: int = 6000
    # The pretrained models that a request may name.
    encoders: Encoders = field(default_factory=Encoders)
    # This is several times the size of the largest UD treebank.
    max_job_bytes: int = GIB
    # An audit takes about 2 KB for each word.
    max_audit_words: int = 5_000_000
    max_sentence_words: int = LONGEST_SENTENCE
    # CoNLL-U compresses to about a quarter, so this holds several jobs of the largest size.
    spool_bytes: int = 2 * GIB
    job_seconds: int = 6 * 3600
    # This is long enough to fetch a chunk of a grammar, and short enough for a quick 503.
    redis_seconds: int = 2
    # The Redis for jobs, if it is not the one for grammars. The URL may hold a password.
    queue_url: str = field(default="", repr=False)
    cache_bytes: int = 2 * GIB
    cache_dir: Path = field(default_factory=_user_cache)
    ud_url: str = "https://github.com/UniversalDependencies"
    cors_origins: Origins = field(default_factory=Origins)
    allowed_hosts: str = ""
    # For each key. It is about what one core can answer, so it stops only a runaway client.
    requests_per_minute: int = 60_000
    client_seconds: int = 30
    # An upload of the largest size is on disk twice, and two of them may arrive at once.
    scratch_bytes: int = 4 * GIB
    # Most process managers allow 30 seconds before they kill a process.
    shutdown_seconds: int = 25
    log_level: LogLevel = field(default_factory=LogLevel)

    @classmethod
    def from_environment(cls) -> "Config":
        values: dict[str, Any] = {}
        for setting in fields(cls):
            if text := os.environ.get(variable(setting.name)):
                convert: Any = setting.type
                values[setting.name] = (
                    _positive(setting.name, text) if convert is int else convert(text)
                )
        return cls(**values)


def variable(setting: str) -> str:
    """Return the name of the environment variable for a field of `Config`."""
    return f"TREEPROOF_{setting.upper()}"


def _positive(setting: str, text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise InputError(
            f"{variable(setting)} is {quote(text)}. Set it to a positive whole number."
        )
    return int(text)
