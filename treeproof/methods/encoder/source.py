"""Finding a pretrained model's files, in a folder or on the Hugging Face hub."""

import hashlib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from treeproof.errors import InputError, quote
from treeproof.methods.encoder.extra import require_extra

RECOMMENDED = "FacebookAI/xlm-roberta-base"
# No other file is downloaded or read. Pickled weights and Python files could run code.
_WEIGHTS = ("model.safetensors", "model-*-of-*.safetensors")
_VOCABULARIES = ("tokenizer.json", "vocab.txt", "vocab.json", "*.model")
_FILES = (
    *_WEIGHTS,
    *_VOCABULARIES,
    "model.safetensors.index.json",
    "config.json",
    "tokenizer_config.json",
    "special_tokens_map.json",
    "added_tokens.json",
    "merges.txt",
)


class Source(NamedTuple):
    # The name on the hub, or the folder's own name without its path.
    name: str
    # The commit on the hub. A folder has none.
    revision: str | None
    # A SHA-256 of the weights, the configuration and the tokenizer.
    checksum: str
    folder: Path


def find(model: str) -> Source:
    """Return the model that `--encoder` names. One from the hub is downloaded on its first use."""
    require_extra()
    name, revision, folder = name_of(model), None, _folder(model)
    if not folder and looks_like_path(model):
        # On a server, the rest of the path is not for the client to see.
        raise InputError(
            f"The encoder {quote(Path(model).name, 100)} is not a folder on this machine. Give the "
            "folder that holds its config.json, or its name on the Hugging Face hub."
        )
    if not folder:
        folder = _download(model)
        revision = folder.name
    if not any(any(folder.glob(pattern)) for pattern in _WEIGHTS):
        raise InputError(
            f"The encoder {quote(name, 100)} has no model.safetensors. Other kinds of weights are "
            "not read, because they can hold code. Convert them with save_pretrained()."
        )
    if not (folder / "config.json").is_file():
        raise InputError(f"The encoder {quote(name, 100)} has no config.json.")
    if not any(any(folder.glob(pattern)) for pattern in _VOCABULARIES):
        raise InputError(
            f"The encoder {quote(name, 100)} has no tokenizer.json or other vocabulary. Save its "
            "tokenizer into the same folder."
        )
    files = sorted({file for pattern in _FILES for file in folder.glob(pattern)})
    try:
        states = tuple((file, file.stat().st_size, file.stat().st_mtime_ns) for file in files)
        return Source(name, revision, _checksum(states), folder)
    except OSError as error:
        cause = f"{Path(error.filename or '').name}: {error.strerror}"
        raise InputError(f"The encoder {quote(name, 100)} cannot be read ({cause}).") from error


def name_of(model: str) -> str:
    """Return the name under which a model is stored and shown, which is never a path."""
    return folder.resolve().name if (folder := _folder(model)) else model


def looks_like_path(model: str) -> bool:
    return model.startswith(("/", "~", ".")) or model.endswith((".safetensors", ".json", ".bin"))


def _folder(model: str) -> Path | None:
    with suppress(OSError, RuntimeError):  # The name may be too long, or that of no user's home.
        if (folder := Path(model).expanduser()).is_dir():
            return folder
    return None


@lru_cache(16)
def _download(model: str) -> Path:
    from huggingface_hub import snapshot_download
    from huggingface_hub.errors import HFValidationError, RepositoryNotFoundError
    from huggingface_hub.utils import disable_progress_bars

    name, _, revision = model.partition("@")
    try:
        with disable_progress_bars():  # They would break up the command's own.
            found = snapshot_download(name, revision=revision or None, allow_patterns=[*_FILES])
        return Path(found)
    except (HFValidationError, RepositoryNotFoundError) as error:
        raise InputError(
            f"The encoder {quote(model, 100)} is neither a folder nor a model on the Hugging Face "
            f"hub. Check its name, or take {RECOMMENDED}."
        ) from error
    except Exception as error:  # The hub's client passes on the errors of its HTTP library.
        raise InputError(
            f"The encoder {quote(model, 100)} is not a folder, and could not be downloaded from "
            f"the Hugging Face hub ({type(error).__name__}). Check its name and the network."
        ) from error


@lru_cache(16)
def _checksum(states: tuple[tuple[Path, int, int], ...]) -> str:
    """Hash the files. Their sizes and times are given so that a changed file is hashed again."""
    checksum = hashlib.sha256()
    for path, _, _ in states:
        with path.open("rb") as file:
            checksum.update(path.name.encode() + hashlib.file_digest(file, "sha256").digest())
    return checksum.hexdigest()
