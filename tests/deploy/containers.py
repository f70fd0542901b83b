"""What stands in for Docker: bubblewrap, over this machine's own Python, Redis and nginx.

Paths, users and read-only file systems are as the files say. Only addresses differ, since all
processes share one loopback.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from string import Template

import psutil
from dockerfile_parse import DockerfileParser

from tests.support.commands import PATIENCE
from tests.support.trees import ROOT
from treeproof_store.connection.embedded import find_server

DEPLOY, TOOLS = ROOT / "deploy", ROOT / ".venv/deploy/bin"
_OWN = {"/data", "/dev", "/etc", "/opt", "/proc", "/tmp", "/opt/source", "/opt/treeproof"}


def _sandbox(user, mounts, folder):
    """`mounts` gives each path inside its source, and whether it may be written to."""
    command = [TOOLS / "bwrap", "--unshare-user", "--uid", user, "--die-with-parent"]
    command += ["--dev", "/dev", "--ro-bind", "/proc", "/proc"]
    for path in (path for top in ("/", "/etc", "/opt") for path in Path(top).glob("*")):
        command += ["--ro-bind-try", path, path] * (str(path) not in _OWN)
    for target, (source, is_writable) in mounts.items():
        command += ["--bind" if is_writable else "--ro-bind", source, target]
    # Redis and the tools are in the clone, which may lie under a path that was just covered.
    command += ["--ro-bind", ROOT, ROOT]
    return [*map(str, command), "--remount-ro", "/", "--chdir", folder]


class Image:
    """The Dockerfile's steps, carried out in a folder."""

    def __init__(self, folder):
        self.folder, self.workdir, self.user = folder, "/", "0"
        for name in "source", "treeproof", "base", "tmp":
            (folder / name).mkdir()
        (folder / "base/python").symlink_to(Path(sys.executable).resolve())
        (folder / "base/redis-server").symlink_to(find_server())
        programs = Path(find_server()).resolve().parent
        self.environment = {"PATH": f"/opt/base:{programs}:/usr/bin:/bin:{TOOLS}"}
        self.extend("Dockerfile")

    def extend(self, dockerfile, **build_arguments):
        self._build_arguments = build_arguments
        with (DEPLOY / dockerfile).open("rb") as file:
            for step in DockerfileParser(fileobj=file).structure:
                if step["instruction"] not in ("COMMENT", "EXPOSE", "FROM"):
                    getattr(self, f"_{step['instruction'].lower()}")(step["value"])

    def mounts(self, is_writable=False):
        names = "source", "treeproof", "base"
        return {f"/opt/{name}": (self.folder / name, is_writable) for name in names}

    def _env(self, text):
        for name, _, value in (pair.partition("=") for pair in shlex.split(text)):
            self.environment[name] = Template(value).substitute(self.environment)

    def _arg(self, text):
        name, _, default = text.partition("=")
        if value := self._build_arguments.get(name, default):
            self.environment[name] = value

    def _workdir(self, path):
        self.workdir = path

    def _user(self, text):
        self.user = text.partition(":")[0]

    def _entrypoint(self, text):
        self.entrypoint = json.loads(text)

    def _cmd(self, text):
        self.arguments = json.loads(text)

    def _copy(self, text):
        *sources, target = text.split()
        target = self.folder / Path(self.workdir).relative_to("/opt") / target
        sent = (DEPLOY / "Dockerfile.dockerignore").read_text().split()
        for source in sources:
            assert f"!{source}" in sent, "Docker would not be sent it."
            if (ROOT / source).is_dir():
                shutil.copytree(ROOT / source, target, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(ROOT / source, target)

    def _run(self, text):
        mounts = self.mounts(is_writable=True) | {"/tmp": (self.folder / "tmp", True)}
        command = [*_sandbox(self.user, mounts, self.workdir), "sh", "-c", text]
        # pip needs the machine's own settings to find its index.
        subprocess.run(command, env=os.environ | self.environment, check=True)


class Container:
    def __init__(self, image, folder, command, environment, *, writable, files, user, workdir):
        """`writable` are empty volumes, and `files` gives each read-only path its source."""
        self.folder = Path(tempfile.mkdtemp(dir=folder))
        mounts = image.mounts() | {path: (source, False) for path, source in files.items()}
        for path in writable:
            (volume := self.folder / path.strip("/")).mkdir()
            mounts[path] = volume, True
        self._sandbox = _sandbox(user, mounts, workdir or image.workdir)
        self.environment = image.environment | environment
        self._command = command

    def __enter__(self):
        with (self.folder / "log").open("wb") as log:
            command = [*self._sandbox, *self._command]
            self.process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log)
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def passes(self, probe):
        assert self.process.poll() is None, self.log
        command = [*self._sandbox, *probe]
        return not subprocess.run(command, env=self.environment, capture_output=True).returncode

    def finish(self):
        with self:
            assert self.process.wait(PATIENCE) == 0, self.log
        return self.log

    def stop(self):
        """Its exit code after SIGTERM."""
        if self.process.poll() is None:
            for first in psutil.Process(self.process.pid).children():
                first.terminate()
        return self.process.wait(PATIENCE)
