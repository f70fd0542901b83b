"""Where the `treeproof` command starts: before click, which takes longer than a small check."""

import sys


def main() -> None:
    if sys.argv[1:2] == ["check"]:
        from treeproof_service.cli import quick_check

        if quick_check.run(sys.argv[2:]):
            return
    from treeproof_service.cli import main as whole

    whole.main()
