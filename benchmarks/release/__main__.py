"""The working tree beside a git commit: whether it writes the same bytes, and answers as quickly.

    python -m benchmarks.release [bytes] [requests] [first] [--commit REF] [--small] [--prepare]

TREEPROOF_RELEASE_CACHE may name a folder that keeps the commit's code, kernels and outputs between
runs. The exit code is 1 if an output differs, or if a request is clearly more than 5% slower.
A request that is "not resolved" does not fail the run: time it again on a quiet machine.
"""

import argparse
import sys
from collections.abc import Sequence

from benchmarks.release.first_run import first_run
from benchmarks.release.outputs import old_outputs, same_bytes
from benchmarks.release.sides import export_commit
from benchmarks.release.timings import old_grammar, request_times

RELEASE = "b36ffeb"


_PARTS = {"bytes": same_bytes, "requests": request_times, "first": first_run}
_PREPARATIONS = {"bytes": old_outputs, "requests": old_grammar}


def run(parts: Sequence[str] = (), commit: str = RELEASE, small: bool = False) -> None:
    release = export_commit(commit)
    passed = [_PARTS[part](release, small) for part in parts or _PARTS]
    if not all(passed):
        sys.exit(f"The working tree does not behave as {commit} does. See the tables.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help="bytes, requests, first or, by default, all.")
    parser.add_argument("--commit", default=RELEASE, help=f"By default {RELEASE}.")
    parser.add_argument("--small", action="store_true", help="Use examples/, not the real data.")
    parser.add_argument("--prepare", action="store_true", help="Run only the commit's side.")
    given = parser.parse_args()
    if unknown := {*given.parts} - {*_PARTS}:
        parser.error(f"There is no part {min(unknown)}. Choose from {', '.join(_PARTS)}.")
    if given.prepare:
        for part in _PREPARATIONS.keys() & (given.parts or _PARTS):
            print(_PREPARATIONS[part](export_commit(given.commit), given.small), flush=True)
    else:
        run(given.parts, given.commit, given.small)


if __name__ == "__main__":
    main()
