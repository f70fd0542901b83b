"""`make run`: start the service, build the example grammar and check the example parse with it."""

import os
import re
import signal
import subprocess
import sys

TREEPROOF = [sys.executable, "-m", "treeproof_service.cli"]


def main() -> int:
    print(
        "Starting treeproof. The first start compiles its kernels, which takes a minute.",
        flush=True,
    )
    os.environ.setdefault("TREEPROOF_LOG_LEVEL", "warning")
    with subprocess.Popen([*TREEPROOF, "serve"], stderr=subprocess.PIPE, text=True) as server:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: server.terminate())
        assert server.stderr
        for line in server.stderr:
            if ready := re.search(r"ready at (\S+)", line):
                if not demonstrate(ready[1]):
                    server.terminate()
                    return 1
            else:
                print(line, end="", file=sys.stderr)
    return server.returncode


def demonstrate(address: str) -> bool:
    for command in (
        f"grammar build example examples/treebank.conllu --server {address}",
        f"check examples/parse.conllu --grammar example --top 1 --server {address}",
    ):
        print(f"\n$ treeproof {command}", flush=True)
        if subprocess.run([*TREEPROOF, *command.split()]).returncode:
            return False
    print(
        f'\nOpen {address} and press "Try the example" to correct such mistakes by eye.\n'
        f"{address}/docs describes the API. Try:\n\n"
        f"    curl --data-binary @examples/parse.conllu {address}/v1/grammars/example/score\n\n"
        "Ctrl-C stops it.",
        flush=True,
    )
    return True


if __name__ == "__main__":
    sys.exit(main())
