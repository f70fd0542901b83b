"""`make fuzz`: atheris on each reader. What it finds stays in .fuzz/, as does what it has learned.

python -m tests.fuzz [--seconds N] [READER...]
python -m tests.fuzz --again FILE READER
"""

import argparse
import random
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
KEPT = ROOT / ".fuzz"
_HANG_SECONDS = 60


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("readers", nargs="*")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--again", type=Path)
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.here:
        return fuzz(*asked.readers, asked.seconds)
    from tests.fuzz.readers import READERS

    if {*asked.readers} - {*READERS} or (asked.again and len(asked.readers) != 1):
        parser.error(f"Name a reader: {', '.join(READERS)}.")
    if asked.again:
        return print(READERS[asked.readers[0]].read(asked.again.read_bytes()))
    failed = [name for name in asked.readers or READERS if not survives(name, asked.seconds)]
    sys.exit(bool(failed))


def survives(name, seconds):
    """In a process of its own, since libFuzzer ends the one that it runs in."""
    KEPT.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "tests.fuzz", "--here", f"--seconds={seconds}", name]
    with (log := KEPT / f"{name}.log").open("wb") as output:
        failed = subprocess.run(command, stdout=output, stderr=output).returncode
    last = log.read_text(errors="replace").strip().rpartition("\n")[2]
    print(f"{name}: {f'FAILED, see {log}' if failed else last}", flush=True)
    return not failed


def fuzz(name, seconds):
    import atheris

    # numba cannot compile a function that has been instrumented.
    sources = [path for path in (ROOT / "treeproof").rglob("*.py") if "kernel" in path.read_text()]
    kernels = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in sources]
    with atheris.instrument_imports(include=["treeproof"], exclude=kernels):
        from tests.fuzz.damage import damage
        from tests.fuzz.readers import READERS

    reader, corpus = READERS[name], KEPT / name
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(reader.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
        reader.accepts(seed)  # which loads the kernels, before the clock runs

    def mutate(data, longest, seed):
        if seed % 2:
            return atheris.Mutate(data, longest)
        return damage(data, random.Random(seed))[:longest]

    flags = f"-max_total_time={seconds} -timeout={_HANG_SECONDS} -max_len=40000".split()
    flags += [f"-artifact_prefix={KEPT}/{name}-", str(corpus)]
    atheris.Setup([sys.argv[0], *flags], reader.accepts, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
