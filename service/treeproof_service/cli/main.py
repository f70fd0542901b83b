"""The `treeproof` command."""

import gc
import os
import signal
import sys
from importlib import import_module

import click

from treeproof import __version__
from treeproof.errors import InputError
from treeproof_service.cli.terminal import say
from treeproof_store.errors import StoreError

REFUSED = 2
# Each command is a function in `commands`, in a module of the same name. It is imported only
# when it is used, so that no command waits for the imports of another.
_COMMANDS = (
    "apply audit calibrate check compare consistency diagram evaluate filter grammar job key pack "
    "project repair serve strip worker"
).split()


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(
            import_module(f"treeproof_service.cli.commands.{cmd_name}"), cmd_name
        )
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # The reader has gone, as after `| head`. Without this, Python would report the broken
            # pipe again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(128 + signal.SIGPIPE)
        except KeyboardInterrupt:
            ctx.exit(128 + signal.SIGINT)
        except (InputError, StoreError) as error:
            say(str(error), "red", lines=isinstance(error, StoreError))
        except OSError as error:
            say(f"{error.filename}: {error.strerror}." if error.filename else str(error), "red")
        sys.exit(REFUSED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="treeproof")
def treeproof() -> None:
    """A proofreader for syntax trees.

    \b
    Start with:  treeproof check parse.conllu --treebank train.conllu
    """


def main() -> None:
    # Reading makes many small lists and no cycles. With its default threshold of 700, the garbage
    # collector would scan them again and again.
    gc.set_threshold(200_000)
    treeproof(prog_name="treeproof")
