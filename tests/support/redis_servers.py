"""Real Redis servers on loopback: alone, behind Sentinels, or as a Cluster."""

import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import quote

from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from tests.support.commands import PATIENCE, wait_until
from treeproof_store.connection.embedded import find_server

PASSWORD = "p@ss/w:rd#1"
USER = f":{quote(PASSWORD, safe='')}@"
_SLOTS = 16384


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def certify(folder):
    """A self-signed certificate for 127.0.0.1. Its key is beside it."""
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    command += " -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout tls.key -out tls.crt"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "tls.crt"


class RedisServer:
    """It asks for a password, keeps every write, and speaks TLS if it has a certificate."""

    def __init__(self, folder, *settings, certificate=None, sentinel=False):
        self.port = free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.url = url_of([self], certificate=certificate)
        self._folder = folder / str(self.port)
        self._folder.mkdir()
        self._command = [find_server(), "redis.conf", *["--sentinel"] * sentinel]
        lines = ["bind 127.0.0.1", f'requirepass "{PASSWORD}"', "logfile redis.log", *settings]
        if not sentinel:
            lines += [f'masterauth "{PASSWORD}"', "appendonly yes", "appendfsync always", 'save ""']
            lines += ["repl-diskless-sync-delay 0"]
        if certificate:
            lines += ["port 0", f"tls-port {self.port}", "tls-auth-clients no"]
            lines += [f"tls-cert-file {certificate}", f"tls-ca-cert-file {certificate}"]
            lines += [f"tls-key-file {certificate.with_suffix('.key')}"]
            lines += ["tls-replication yes", "tls-cluster yes"]
        else:
            lines += [f"port {self.port}"]
        (self._folder / "redis.conf").write_text("\n".join(lines) + "\n")
        tls = {"ssl": True, "ssl_ca_certs": str(certificate)} if certificate else {}
        patient = {"socket_timeout": PATIENCE, "retry": Retry(NoBackoff(), 1)}
        self.client = Redis("127.0.0.1", self.port, password=PASSWORD, **patient, **tls)

    def start(self):
        self.process = subprocess.Popen(self._command, cwd=self._folder)
        wait_until(self._answers)
        return self

    def kill(self, *_):
        self.client.close()
        self.process.kill()
        self.process.wait()

    __enter__, __exit__ = start, kill

    def _answers(self):
        assert self.process.poll() is None, (self._folder / "redis.log").read_text()
        with suppress(RedisError):
            return self.client.ping()


def url_of(servers, kind="", path="", certificate=None, **query):
    query |= {"ssl_ca_certs": certificate} if certificate else {}
    scheme = ("rediss" if certificate else "redis") + (kind and f"+{kind}")
    hosts = ",".join(server.address for server in servers)
    options = "&".join(f"{name}={quote(str(value), safe='')}" for name, value in query.items())
    return f"{scheme}://{USER}{hosts}{path}?{options}".removesuffix("?")


@contextmanager
def sentinel_group(folder, certificate=None):
    """The URL, a master and its replica, which one Sentinel watches. Another one is down."""
    with ExitStack() as stack:

        def start(*settings, **options):
            server = RedisServer(folder, *settings, certificate=certificate, **options)
            return stack.enter_context(server)

        master = start()
        replica = start(f"replicaof 127.0.0.1 {master.port}")
        wait_until(lambda: replica.client.info("replication")["master_link_status"] == "up")
        sentinel = start(
            f"sentinel monitor trees 127.0.0.1 {master.port} 1",
            f'sentinel auth-pass trees "{PASSWORD}"',
            "sentinel down-after-milliseconds trees 3000",
            "sentinel failover-timeout trees 10000",
            sentinel=True,
        )
        wait_until(lambda: sentinel.client.sentinel_slaves("trees"))
        sentinels = [RedisServer(folder, sentinel=True), sentinel]
        url = url_of(sentinels, "sentinel", "/trees/0", certificate, sentinel_password=PASSWORD)
        yield url, master, replica


@contextmanager
def cluster(folder, certificate=None):
    """The URL, and three masters."""
    with ExitStack() as stack:
        nodes = []
        for n in range(3):
            bus = free_port()
            settings = "cluster-enabled yes", f"cluster-port {bus}"
            node = stack.enter_context(RedisServer(folder, *settings, certificate=certificate))
            slots = n * _SLOTS // 3, (n + 1) * _SLOTS // 3 - 1
            node.client.execute_command("CLUSTER", "ADDSLOTSRANGE", *slots)
            for other in nodes:
                other.client.execute_command("CLUSTER", "MEET", "127.0.0.1", node.port, bus)
            nodes.append(node)
        wait_until(lambda: all(map(is_in_a_whole_cluster, nodes)))
        yield url_of(nodes[:2], "cluster", certificate=certificate), nodes


def is_in_a_whole_cluster(node):
    return node.client.cluster("INFO")["cluster_state"] == "ok"
