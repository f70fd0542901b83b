"""`treeproof strip`"""

from collections.abc import Sequence
from pathlib import Path

import click

from treeproof.formats.conll.converting import convert
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.writer import Writer
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.files import find_inputs
from treeproof_service.cli.output import open_output
from treeproof_service.config import Config


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.output
@options.encoding
def strip(files: Sequence[str], output: Path | None, encoding: str | None) -> None:
    """Take treeproof's results out of MISC, and change nothing else."""
    config = Config.from_environment()
    inputs = find_inputs(files, config)
    writer = Writer(joining=len(inputs) > 1)
    with open_output(output, inputs) as stream:
        for batch in FileCorpus(inputs, config, encoding).batches():
            batch = convert(batch, to_conllu=len(inputs) > 1, with_misc=False)
            editors = [SentenceEditor(sentence) for sentence in batch.sentences]
            for editor in editors:
                editor.strip()
            stream.write(writer.write(batch, editors))
