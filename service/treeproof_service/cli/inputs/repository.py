"""What a treebank's repository holds besides its release: its settings, and not-to-release/."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from treeproof.audit import settings_file
from treeproof.errors import EmptyError, InputError, Remark, quote
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.scheme import Scheme, mismatches
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.files import InputFile, find_file, read_text

_UNRELEASED = "not-to-release"
_LARGEST_SETTINGS = 1 << 20


def own_settings(sources: Sequence[str], named: str | None) -> dict[str, Any]:
    """Read the settings file that was named, or else the one that goes with the first source."""
    if named is None and not (named := _settings_file(sources[0])):
        return {}
    file = find_file(named)
    if file.size > _LARGEST_SETTINGS:
        raise InputError("It is too large for a settings file.", file=file.name)
    return settings_file.read_settings(read_text(file), file.name)


def _settings_file(source: str) -> str | None:
    """Look beside the source, and in the folders above it up to the root of its repository.

    Outside a repository, the working folder counts as the root.
    """
    if source == "-" or not Path(source).exists():
        return None
    path = Path(source).resolve()
    folders = [path, *path.parents] if path.is_dir() else [*path.parents]
    root = next((n for n, each in enumerate(folders) if (each / ".git").exists()), None)
    if root is None:
        root = next((n for n, each in enumerate(folders) if each.samefile(".")), 0)
    files = (folder / settings_file.NAME for folder in folders[: root + 1])
    return next((str(file) for file in files if file.is_file()), None)


def without_other_schemes(
    corpus: FileCorpus, sources: Sequence[str]
) -> tuple[FileCorpus, list[Remark]]:
    """Leave out the files in not-to-release/ that are unlike the released ones, and warn of each.

    A file that is named by itself is always kept.
    """
    named = {*map(Path, sources)}
    unreleased = [
        each
        for each in corpus.inputs
        if each.path and _UNRELEASED in each.path.parts and each.path not in named
    ]
    released = [each for each in corpus.inputs if each not in unreleased and each.can_be_reread]
    if not unreleased or not released:
        return corpus, []
    scheme = Scheme.of(_sentences(corpus, released), "upos")
    causes = {each: cause for each in unreleased if (cause := _unlike(corpus, each, scheme))}
    warnings = [
        Remark(f"It was left out. {cause}", file=f.name, code="skipped_file")
        for f, cause in causes.items()
    ]
    return replace(corpus, inputs=[each for each in corpus.inputs if each not in causes]), warnings


def _unlike(corpus: FileCorpus, file: InputFile, scheme: Scheme) -> str | None:
    try:
        own = Scheme.of(_sentences(corpus, [file]), scheme.pos)
    except EmptyError:
        return "It has no sentences."
    except InputError as error:
        return error.message
    if not mismatches(own, scheme):
        return None
    unknown = [name for name, _ in (own.labels + own.tags).most_common()]
    unknown = [name for name in unknown if name not in scheme.labels and name not in scheme.tags]
    examples = ", ".join(map(quote, unknown[:5]))
    return f"It is in another scheme than the released files, which have no {examples}."


def _sentences(corpus: FileCorpus, files: Sequence[InputFile]) -> Iterator[Sentence]:
    for batch in replace(corpus, inputs=files, strict=False).quiet_batches():
        yield from batch.sentences
