"""`treeproof completion`"""

import click
from click.shell_completion import get_completion_class


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print the script that makes Tab complete commands, options and files.

    \b
    In ~/.bashrc:                    eval "$(treeproof completion bash)"
    In ~/.zshrc, after compinit:     eval "$(treeproof completion zsh)"
    In ~/.config/fish/config.fish:   treeproof completion fish | source
    """
    completer = get_completion_class(shell)
    assert completer
    script = completer(context.find_root().command, {}, "treeproof", "_TREEPROOF_COMPLETE")
    click.echo(script.source())
