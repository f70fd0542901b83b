"""One plain HTTP request for `quick_check`. Importing http.client would double its time."""

import os
import re
import socket

_TIMEOUT_SECONDS = 30
_URL = re.compile(
    r"(?:(https?)://)?(([\w.-]+|\[[0-9a-f:]+\])(?::([0-9]{1,5}))?)(/[\w./~-]*)?", re.A
)


def post(url: str, path: str, body: bytes, accept: str) -> tuple[dict[str, str], bytes] | None:
    """The headers, in lower case, and the content of a whole 200 answer. None for all else."""
    parts, key = _URL.fullmatch(url), os.environ.get("TREEPROOF_API_KEY", "").strip()
    if not parts or not re.fullmatch("[!-~]*", key):
        return None
    scheme, address, host, port, prefix = parts.groups("")
    if _may_need_proxy(scheme or "http", host):
        return None
    # Under HTTP/1.0 the answer is never chunked, and ends with the connection.
    lines = [f"POST {prefix.rstrip('/')}{path} HTTP/1.0", f"Host: {address}", f"Accept: {accept}"]
    lines += ["Content-Type: application/octet-stream", f"Content-Length: {len(body)}"]
    lines += [f"Authorization: Bearer {key}"] if key else []
    try:
        with _connect(host.strip("[]"), int(port or 0), scheme == "https") as connection:
            connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
            answer = b"".join(iter(lambda: connection.recv(1 << 16), b""))
    except (OSError, OverflowError):
        return None
    head, _, content = answer.partition(b"\r\n\r\n")
    status, *fields = head.decode("latin-1").split("\r\n")
    headers = {n.lower(): value.strip() for n, _, value in (f.partition(":") for f in fields)}
    is_whole = headers.get("content-length") == str(len(content))
    return (headers, content) if status.split()[1:2] == ["200"] and is_whole else None


def _connect(host: str, port: int, is_secure: bool) -> socket.socket:
    # As bytes, the name needs no IDNA codec.
    address = host.encode(), port or (443 if is_secure else 80)
    connection = socket.create_connection(address, _TIMEOUT_SECONDS)  # type: ignore[arg-type]
    if not is_secure:
        return connection
    import ssl

    with connection:
        return ssl.create_default_context().wrap_socket(connection, server_hostname=host)


def _may_need_proxy(scheme: str, host: str) -> bool:
    settings = {name.lower(): value for name, value in os.environ.items()}
    direct = re.split(r"[,\s]+", settings.get("no_proxy", ""))
    return bool(settings.get(f"{scheme}_proxy")) and host not in direct
