"""What `--help` and the shell's completion know about the commands."""

import re

import click
from click.shell_completion import CompletionItem

# Each command is a function in `commands`, in a module of the same name.
TASKS = {
    "Check a parser's output": "check repair filter calibrate evaluate strip".split(),
    "Maintain a treebank": "audit apply consistency".split(),
    "Start a treebank": "parse project pack".split(),
    "Draw English sentences": "diagram compare".split(),
    "Run the service": "serve grammar job key worker".split(),
    "Set up your shell": ["completion"],
}
# The arguments of an example, for each command.
EXAMPLES = {
    "apply": "findings.json my-treebank/ --diff",
    "audit": "my-treebank/ --columns all",
    "calibrate": "my-parser sample.conllu --gold corrected.conllu --grammar en",
    "check": "parse.conllu --treebank train.conllu",
    "compare": "stanza.conllu spacy.conllu",
    "completion": "bash",
    "consistency": "trees.mrg",
    "diagram": "parse.conllu -o diagrams.html",
    "evaluate": "parse.conllu --gold gold.conllu --treebank train.conllu",
    "filter": "parse.conllu --keep 80% -o good.conllu",
    "grammar": "build en train.conllu",
    "grammar activate": "en 3f9a01bc",
    "grammar build": "en train.conllu",
    "grammar collect": "en --keep 3",
    "grammar count": "en --pair 'DET NOUN'",
    "grammar delete": "en@3f9a01bc",
    "grammar export": "en en.grammar",
    "grammar import": "en en.grammar",
    "grammar list": "--format json",
    "grammar rollback": "en",
    "grammar show": "en",
    "grammar sync": "grammars.toml",
    "job": "score corpus.conllu --grammar en -o scores.ndjson",
    "job cancel": "ID",
    "job list": "--state running",
    "job parse": "corpus.txt --grammar en -o corpus.conllu",
    "job result": "ID -o scores.ndjson",
    "job score": "corpus.conllu --grammar en -o scores.ndjson",
    "job show": "ID",
    "key": "create pipeline --scope score",
    "key create": "pipeline --scope score",
    "key list": "--format json",
    "key reset": "--yes",
    "key revoke": "pipeline",
    "pack": "show pl",
    "pack show": "pl",
    "pack test": "my-rules.toml",
    "parse": "sentences.txt --treebank train.conllu -o parse.conllu",
    "project": "--source en.conllu --target pl.conllu -o pl-trees.conllu",
    "repair": "parse.conllu --treebank train.conllu -o repaired.conllu",
    "serve": "--port 8080",
    "strip": "repaired.conllu -o clean.conllu",
    "worker": "--redis redis://localhost:6379",
}
_NAMES_A_FILE = re.compile(r"\b(FILE|SOURCE|PATH|DECISIONS|PACK|MODEL|FIRST|SECOND)\b").search


def _complete_file(ctx: click.Context, incomplete: str) -> list[CompletionItem]:
    """Our files are no `click.Path`, since they may also be "-" or "ud:English-EWT"."""
    return [CompletionItem(incomplete, type="file")]


def add_help(command: click.Command, name: str) -> None:
    """Give a command and its subcommands their examples, and let the shell complete their files."""
    example = f"treeproof {name} {EXAMPLES.get(name, '')}".strip()
    command.epilog = f"\b\nExample:\n  {example}"
    for parameter in command.params:
        own_name = str(parameter.name).upper() if isinstance(parameter, click.Argument) else ""
        if parameter.type is click.STRING and _NAMES_A_FILE(parameter.metavar or own_name):
            parameter.shell_complete = _complete_file  # type: ignore[method-assign]
    for own_name, subcommand in getattr(command, "commands", {}).items():
        add_help(subcommand, f"{name} {own_name}")
