"""Reading grammars.toml, which declares the grammars that a store should have."""

import re
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from treeproof.errors import InputError
from treeproof.formats.conll.reader import errors_in_file
from treeproof.formats.toml import TomlError, read_toml
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof_service.cli.inputs.files import find_file, read_text

FORMAT = 1

Keep = Annotated[int, Meta(ge=2)]


class _Table(Struct, forbid_unknown_fields=True, kw_only=True):
    """A table that refuses unknown keys, so that a misspelt one is noticed."""


class GateDeclaration(_Table):
    parse: str
    gold: str
    # By default, that of the grammar.
    method: str = ""
    tolerance: Annotated[float, Meta(ge=0, le=100)] = 0.0


class GrammarDeclaration(_Table):
    sources: Annotated[list[str], Meta(min_length=1)]
    encoding: str | None = None
    pos: str = Settings.pos
    label_depth: str = Settings.label_depth
    longest_ngram: int = Settings.longest_ngram
    simulations: bool = Settings.simulations
    contrast: bool = Settings.contrast
    examples: bool = Settings.examples
    encoder: str | None = Settings.encoder
    # How many versions to keep. None means the number at the top of the file.
    keep: Keep | None = None
    gate: GateDeclaration | None = None

    @property
    def settings(self) -> Settings:
        return Settings(**{name: getattr(self, name) for name in Settings.__dataclass_fields__})


class _File(_Table):
    format: int
    grammars: Annotated[dict[str, object], Meta(min_length=1)]
    keep: Keep = 3


def read_declarations(file: str) -> dict[str, GrammarDeclaration]:
    """Return the grammars by name, with `keep` filled in and paths joined to the file's folder."""
    source = find_file(file)
    text, folder = read_text(source), Path(file).parent
    with errors_in_file(source.name):
        whole = _parse_file(text)
        return {
            check_name(name): _parse_grammar(name, table, folder, whole.keep)
            for name, table in whole.grammars.items()
        }


def _parse_file(text: str) -> _File:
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
        raise InputError(
            f"{_in_toml_terms(error)}. Declare each grammar as [grammars.NAME]."
        ) from None


def _parse_grammar(name: str, table: object, folder: Path, keep: int) -> GrammarDeclaration:
    def resolve(source: str) -> str:
        if not source:
            raise InputError("A path is empty.")
        return source if source.startswith("ud:") else str(folder / source)

    try:
        declared = msgspec.convert(table, GrammarDeclaration)
        _ = declared.settings  # Making them checks their values, as does `Options` below.
        declared.sources, declared.keep = [*map(resolve, declared.sources)], declared.keep or keep
        if declared.encoder and (folder / declared.encoder).is_dir():
            declared.encoder = resolve(declared.encoder)
        if gate := declared.gate:
            gate.method = Options(method=gate.method or None).method_for(declared.settings)
            gate.parse, gate.gold = resolve(gate.parse), resolve(gate.gold)
    except msgspec.ValidationError as error:
        known = ", ".join(GrammarDeclaration.__struct_fields__)
        raise InputError(
            f"[grammars.{name}]: {_in_toml_terms(error)}. A grammar takes {known}."
        ) from None
    except InputError as error:
        raise InputError(f"[grammars.{name}]: {error.message}") from None
    return declared


def _in_toml_terms(error: msgspec.ValidationError) -> str:
    """Reword msgspec's message, which speaks of objects and fields, with tables and keys."""
    text = re.sub(r" - at `\$\.(.*)`", r" in `\1`", str(error)).replace(" | null", "")
    return text.replace("Object", "The table").replace("field", "key").replace("object", "table")
