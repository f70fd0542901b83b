"""Uploads that are too large, too well compressed or too slow, sent to one real worker."""

import bz2
import gzip
import lzma
import select
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from tests.support.commands import Server, wait_until
from tests.support.raw_http import SCORE, answer, begin, connect
from tests.support.trees import KETTLE, PARSE, conllu
from tests.support.watching import api_workers, logged, others_in_progress
from treeproof_service.api.server.worker import THREADS
from treeproof_service.config import MIB

BODY = PARSE.read_bytes()
BUILD, IMPORT = "/v1/grammars/other/builds", "/v1/grammars/other/import"
# Two bodies at the limit of 32 MiB, and room for the threads. All of them would be 512 MiB.
CAP = 160 * MIB
CLIENTS = 16
# 50,000 words, whose scores are more than the sockets' buffers hold.
LARGE = conllu(*[KETTLE] * 12_500).encode()


@contextmanager
def serving(folder, **settings):
    with Server(folder, **settings) as server:
        server.build("example", conllu(KETTLE), contrast="false")
        yield server


@pytest.fixture(scope="module")
def patient(tmp_path_factory):
    """It times nobody out, so whoever is answered was not waiting for that."""
    settings = {"client_seconds": 3600, "max_job_bytes": 256 * MIB}
    with serving(tmp_path_factory.mktemp("patient"), **settings) as server:
        yield server


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("strict"), client_seconds=2, scratch_bytes=MIB) as server:
        yield server


@contextmanager
def memory_under(cap, server):
    """Meanwhile another client is served, again and again."""
    [worker], is_over = api_workers(server), threading.Event()

    def own_memory():
        memory = worker.memory_info()
        return memory.rss - getattr(memory, "shared", 0)

    def peak():
        most = 0
        while not is_over.wait(0.005):
            most = max(most, own_memory())
        return most

    def statuses():
        seen = {server.score(BODY).status_code}
        while not is_over.wait(0.1):
            seen.add(server.score(BODY).status_code)
        return seen

    before = own_memory()
    with ThreadPoolExecutor() as pool:
        watching, asking = pool.submit(peak), pool.submit(statuses)
        try:
            yield
        finally:
            is_over.set()
    assert watching.result() - before < cap
    assert (asking.result(), api_workers(server)) == ({200}, [worker])


def at_once(send, clients=CLIENTS):
    with ThreadPoolExecutor(clients) as pool:
        return list(pool.map(lambda _: send(), range(clients)))


def has_answer(connection):
    return bool(select.select([connection], [], [], 0)[0])


@pytest.mark.parametrize("path", [SCORE, BUILD, IMPORT, "/v1/inception/example/predict"])
def test_an_oversized_upload_is_refused_before_its_first_byte(patient, path):
    status, problem = answer(begin(patient, 1 << 40, path))
    assert (status, "TREEPROOF_MAX_" in problem["detail"]) == (413, True)


def test_chunked_uploads_without_end_are_refused(patient):
    def send():
        connection = begin(patient)
        while not has_answer(connection):
            connection.sendall(b"%x\r\n%b\r\n" % (MIB, b"#" * MIB))
        return answer(connection)[0]

    with memory_under(CAP, patient):
        assert at_once(send) == [413] * CLIENTS


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_gibibyte_in_a_small_file_is_refused(patient, compress):
    bomb = compress(b"#" * 4 * MIB) * 256
    with memory_under(CAP, patient):
        assert at_once(lambda: patient.score(bomb).status_code) == [413] * CLIENTS


@pytest.mark.parametrize("path", [BUILD, IMPORT])
def test_a_job_that_is_compressed_twice_is_refused_and_leaves_nothing(patient, path):
    bomb = gzip.compress(gzip.compress(b"#" * 4 * MIB) * 256)

    def send():
        return patient.request("POST", path, bomb, headers={"Content-Encoding": "gzip"}).status_code

    with memory_under(CAP, patient):
        assert at_once(send, 2) == [413] * 2
    assert patient.request("GET", "/v1/grammars/other").status_code == 404


def test_an_xz_file_that_asks_for_a_gibibyte_of_memory_is_refused(patient):
    packed = bytearray(lzma.compress(BODY))
    # The dictionary's size in the first block's header, and that header's checksum.
    packed[16] = 36
    packed[20:24] = zlib.crc32(packed[12:20]).to_bytes(4, "little")
    assert lzma.decompress(packed) == BODY
    assert "Memory usage limit" in patient.score(bytes(packed)).json()["detail"]


def test_slow_uploads_hold_up_nobody_and_are_served_in_the_end(patient):
    bodies = [BODY] * 50 + [LARGE] * 4
    with memory_under(CAP, patient), ExitStack() as stack:
        slow = [stack.enter_context(begin(patient, len(body))) for body in bodies]
        for connection, body in zip(slow, bodies, strict=True):
            connection.sendall(body[:-1])
        wait_until(lambda: others_in_progress(patient) >= len(slow))
        assert patient.score(LARGE).status_code == 200
        assert patient.build("small", conllu(KETTLE), contrast="false")["state"] == "finished"
        for connection in slow:
            connection.sendall(b"\n")
            assert answer(connection)[0] == 200


@pytest.mark.parametrize(
    "start",
    [
        b"POST /v1/diagrams HT",
        b"POST /v1/diagrams HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n1",
        b"POST /nowhere HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n1",
    ],
    ids=["headers", "body", "refused"],
)
def test_more_stalled_clients_than_threads_starve_nobody(patient, start):
    with memory_under(CAP, patient), ExitStack() as stack:
        for _ in range(THREADS + 50):
            stack.enter_context(connect(patient)).sendall(start)
        assert patient.score(BODY).status_code == 200
    wait_until(lambda: others_in_progress(patient) == 0)


def test_clients_that_do_not_read_hold_up_nobody_and_lose_nothing(patient):
    expected = patient.score(LARGE).json()
    with memory_under(CAP, patient), ExitStack() as stack:
        idle = [stack.enter_context(begin(patient, len(LARGE))) for _ in range(5)]
        for connection in idle:
            connection.sendall(LARGE)
        wait_until(lambda: all(map(has_answer, idle)))
        assert patient.score(LARGE).status_code == 200
        assert all(answer(connection) == (200, expected) for connection in idle)


@pytest.mark.parametrize(("length", "drip"), [(10**6, b"#"), (None, b"1\r\n#\r\n"), (10**6, b"")])
def test_a_body_that_drips_or_stops_is_timed_out(strict, length, drip):
    connection = begin(strict, length)
    wait_until(lambda: has_answer(connection) or connection.sendall(drip))
    status, problem = answer(connection)
    assert (status, "TREEPROOF_CLIENT_SECONDS" in problem["detail"]) == (408, True)


def test_a_second_request_on_a_connection_gets_the_full_time_too(patient):
    address = urlsplit(patient.url)

    def after_a_pause():
        time.sleep(1)
        yield BODY

    with closing(HTTPConnection(address.hostname, address.port)) as connection:
        for _ in range(2):
            connection.request("POST", SCORE, after_a_pause())
            response = connection.getresponse()
            assert (response.status, response.will_close) == (200, False)
            response.read()


def test_headers_that_drip_are_cut_off(strict):
    with connect(strict) as connection, suppress(ConnectionError):
        connection.sendall(b"GET /healthz HTTP/1.1\r\nX-Slow: ")
        wait_until(lambda: has_answer(connection) or connection.sendall(b"a"))
        assert connection.recv(1) == b""
    assert logged(strict, level="error") == []


def test_uploads_cannot_fill_the_disk(strict):
    refusal = strict.score(LARGE)
    assert (refusal.status_code, "TREEPROOF_SCRATCH_BYTES" in refusal.text) == (503, True)
    fitting = conllu(KETTLE).encode().ljust(MIB * 3 // 4, b"#")
    assert [strict.score(fitting).status_code for _ in range(3)] == [200] * 3
