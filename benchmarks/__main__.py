"""Run the named benchmarks, or all of them, and print their tables as Markdown."""

import platform
import sys
from importlib import import_module

from benchmarks.harness import data

BENCHMARKS = (
    "accuracy",
    "contrast",
    "modern_parsers",
    "parsing",
    "annotator",
    "requests",
    "building",
    "streaming",
    "scale",
    "bulk",
    "consistency",
    "audit",
    "columns",
    "diagrams",
    "projection",
    "pipeline",
    "review",
    "inception",
    "workers",
    "load",
)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    data()
    print(f"Python {platform.python_version()} on {platform.machine()}")
    for name in names or BENCHMARKS:
        print(f"\n## {name}", flush=True)
        import_module(f"benchmarks.{name}").run()


if __name__ == "__main__":
    main(sys.argv[1:])
