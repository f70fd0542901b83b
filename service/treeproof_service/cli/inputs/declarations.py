"""grammars.toml, which declares the grammars that a store should have."""

import re
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from treeproof.errors import InputError
from treeproof.formats.conll.reader import naming
from treeproof.formats.toml import TomlError, read_toml
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof_service.cli.inputs.files import find_file, read_text

FORMAT = 1

Keep = Annotated[int, Meta(ge=2)]


class _Table(Struct, forbid_unknown_fields=True, kw_only=True):
    """A misspelt key must not be passed over in silence."""


class DeclaredGate(_Table):
    parse: str
    gold: str
    method: str = Options.method
    tolerance: Annotated[float, Meta(ge=0, le=100)] = 0.0


class Declared(_Table):
    sources: Annotated[list[str], Meta(min_length=1)]
    encoding: str | None = None
    pos: str = Settings.pos
    longest_ngram: int = Settings.longest_ngram
    simulations: bool = Settings.simulations
    contrast: bool = Settings.contrast
    examples: bool = Settings.examples
    # None keeps every version.
    keep: Keep | None = None
    gate: DeclaredGate | None = None

    @property
    def settings(self) -> Settings:
        return Settings(**{name: getattr(self, name) for name in Settings.__dataclass_fields__})


class _File(_Table):
    format: int
    grammars: Annotated[dict[str, object], Meta(min_length=1)]
    keep: Keep = 3


def read_declarations(file: str) -> dict[str, Declared]:
    """By name, with their paths taken from the file's folder and `keep` filled in."""
    source = find_file(file)
    text, folder = read_text(source), Path(file).parent
    with naming(source.name):
        whole = _whole(text)
        return {
            check_name(name): _grammar(name, table, folder, whole.keep)
            for name, table in whole.grammars.items()
        }


def _whole(text: str) -> _File:
    try:
        table = read_toml(text)
    except TomlError as error:
        raise InputError(f"This is not TOML: {error}.") from None
    if "format" not in table:
        raise InputError(f"The file names no format. Begin it with `format = {FORMAT}`.")
    if table["format"] != FORMAT:
        raise InputError(
            f"The file has format {table['format']!r}, and this treeproof reads format "
            f"{FORMAT}. Write that, or upgrade treeproof."
        )
    try:
        return msgspec.convert(table, _File)
    except msgspec.ValidationError as error:
        raise InputError(f"{_plain(error)}. Declare each grammar as [grammars.NAME].") from None


def _grammar(name: str, table: object, folder: Path, keep: int) -> Declared:
    def located(source: str) -> str:
        if not source:
            raise InputError("A path is empty.")
        return source if source.startswith("ud:") else str(folder / source)

    try:
        declared = msgspec.convert(table, Declared)
        _ = declared.settings
        declared.sources, declared.keep = [*map(located, declared.sources)], declared.keep or keep
        if gate := declared.gate:
            Options(method=gate.method)
            gate.parse, gate.gold = located(gate.parse), located(gate.gold)
    except msgspec.ValidationError as error:
        known = ", ".join(Declared.__struct_fields__)
        raise InputError(f"[grammars.{name}]: {_plain(error)}. A grammar takes {known}.") from None
    except InputError as error:
        raise InputError(f"[grammars.{name}]: {error.message}") from None
    return declared


def _plain(error: msgspec.ValidationError) -> str:
    """In TOML's words."""
    text = re.sub(r" - at `\$\.(.*)`", r" in `\1`", str(error)).replace(" | null", "")
    return text.replace("Object", "The table").replace("field", "key").replace("object", "table")
