"""The `treeproof` command."""

import errno
import gc
import os
import signal
import sys
import tempfile
import traceback
from importlib import import_module
from typing import NoReturn

import click

from treeproof import __version__
from treeproof.errors import InputError
from treeproof.files.signals import exiting_cleanly
from treeproof_service.cli.help import TASKS, add_help
from treeproof_service.cli.terminal import say
from treeproof_service.config import Config
from treeproof_store.errors import DISK_FULL, StoreError

# Exit code 1 is kept for results, such as too many findings.
REFUSED, FAULT = 2, 70
_COMMANDS = sorted(name for names in TASKS.values() for name in names)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """A command is imported only when it is used, so that none waits for another's imports."""
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(
            import_module(f"treeproof_service.cli.commands.{cmd_name}"), cmd_name
        )
        add_help(command, cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for task, names in TASKS.items():
            commands = [(name, self.get_command(ctx, name)) for name in names]
            with formatter.section(task):
                formatter.write_dl(
                    [(n.ljust(width), c.get_short_help_str(200)) for n, c in commands if c]
                )

    def invoke(self, ctx: click.Context) -> object:
        try:
            with exiting_cleanly():
                return super().invoke(ctx)
        except BrokenPipeError:
            # The reader has gone, as after `| head`. Without this, Python would report the broken
            # pipe again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(128 + signal.SIGPIPE)
        except KeyboardInterrupt as error:
            _exit(error, 128 + signal.SIGINT)
        except SystemExit as error:
            _exit(error, error.code)
        except (InputError, StoreError) as error:
            say(str(error), "red", lines=isinstance(error, StoreError))
            _exit(error, REFUSED)
        except OSError as error:
            say(_describe(error), "red")
            _exit(error, REFUSED)
        except MemoryError as error:
            say("The memory ran out. Give a smaller input, or fewer --jobs.", "red")
            _exit(error, REFUSED)


def _exit(cause: BaseException, code: int | str | None) -> NoReturn:
    """An exception's notes say what became of the work, such as a job that was cancelled."""
    for note in getattr(cause, "__notes__", ()):
        say(note)
    sys.exit(code)


def _describe(error: OSError) -> str:
    if error.errno not in (errno.ENOSPC, errno.EDQUOT):
        return f"{error.filename}: {error.strerror}." if error.filename else str(error)
    if error.filename:
        return DISK_FULL.format(error.filename)
    # A temporary file is gone by now, so the free space would not tell which disk it was.
    return (
        f"A disk is full. It is that of the temporary files ({tempfile.gettempdir()}, set by "
        f"TMPDIR), of the cache ({Config.from_environment().cache_dir}) or of standard output."
    )


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="treeproof")
def treeproof() -> None:
    """A proofreader for syntax trees.

    \b
    Start with:  treeproof check parse.conllu --treebank train.conllu
    `treeproof COMMAND --help` has the options of a command, and an example.
    """


def main() -> None:
    # Reading makes many small lists and no cycles. With its default threshold of 700, the garbage
    # collector would scan them again and again.
    gc.set_threshold(200_000)
    if sys.platform == "win32":
        say("treeproof runs on Linux and macOS. On Windows, use it in WSL or in Docker.")
        sys.exit(REFUSED)
    try:
        treeproof(prog_name="treeproof")
    except Exception:
        traceback.print_exc()
        sys.exit(FAULT)
