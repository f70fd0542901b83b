"""The files of deploy/, checked by their own tools and then run. See `containers`."""

import json
import re
import subprocess
import tarfile
from contextlib import ExitStack, suppress

import kubernetes_validate
import pytest
import requests
import yaml

from tests.deploy.containers import DEPLOY, TOOLS, Container, Image
from tests.support.commands import PATIENCE, wait_until
from tests.support.redis_servers import free_port
from tests.support.trees import PARSE, ROOT, TREEBANK

PASSWORD = "0123abcd"


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return Image(tmp_path_factory.mktemp("image"))


class Site:
    """One deployment's containers, with a port of loopback for each name."""

    def __init__(self, image, folder, stack):
        self.image, self.folder, self.start = image, folder, stack.enter_context
        self.redis_port = str(free_port())
        (archives := folder / "ud/UD_English-EWT/archive").mkdir(parents=True)
        with tarfile.open(archives / "r2.16.tar.gz", "w:gz") as archive:
            archive.add(TREEBANK, "UD_English-EWT-r2.16/en_ewt-ud-train.conllu")

    def container(self, command, environment, files=None, **options):
        port, redis = free_port(), f"@127.0.0.1:{self.redis_port}"
        environment = {k: re.sub(r"@[\w-]*redis:6379", redis, v) for k, v in environment.items()}
        environment |= {"TREEPROOF_PORT": str(port), "TREEPROOF_UD_URL": "file:///opt/ud"}
        files = {"/opt/ud": self.folder / "ud", **(files or {})}
        command = self.local(command, port)
        made = Container(self.image, self.folder, command, environment, files=files, **options)
        made.port, made.url = port, f"http://127.0.0.1:{port}"
        return made

    def local(self, command, port):
        program, *rest = (
            word.replace("0.0.0.0", "127.0.0.1").replace("localhost:8000", f"127.0.0.1:{port}")
            for word in command
        )
        added = {
            "redis-server": [*rest, "--bind", "127.0.0.1", "--port", self.redis_port],
            "redis-cli": ["-p", self.redis_port, *rest],
        }
        return [program, *added.get(program, rest)]

    def wait_for(self, container, probe):
        wait_until(lambda: container.passes(self.local(probe, container.port)))


@pytest.fixture
def site(image, tmp_path):
    with ExitStack() as stack:
        yield Site(image, tmp_path, stack)


def answers(url):
    with suppress(requests.ConnectionError):
        return requests.get(url, timeout=PATIENCE).ok


def assert_serves(url, key_output):
    key = {"Authorization": "Bearer " + re.search(r"tp_\w+", key_output)[0]}

    def post(path, headers=key):
        return requests.post(url + path, PARSE.read_bytes(), headers=headers, timeout=PATIENCE)

    assert post("/v1/grammars/en/score", {}).status_code == 401
    assert "method:contrast" in post("/v1/grammars/en/score?groups=true").json()["signature"]
    job = url + post("/v1/grammars/small/builds").headers["Location"]
    wait_until(lambda: requests.get(job, headers=key).json()["state"] == "finished")


def assert_stop_and_compiled_nothing(image, containers):
    def kernels(folder):
        return {path.name for path in folder.rglob("*.nbc")}

    assert len(compiled := kernels(image.folder / "treeproof/kernels")) > 20
    for container in containers:
        assert container.stop() == 0, container.log
        assert kernels(container.folder / "tmp") == compiled
        assert '"level":"error"' not in container.log


def test_compose(image, site):
    command = [TOOLS / "docker-compose", "--profile=cli", "config", "--format=json"]
    config = subprocess.check_output(command, cwd=DEPLOY, env={"REDIS_PASSWORD": PASSWORD})
    services = json.loads(config)["services"]

    def container(name, *arguments, **files):
        service = services[name]
        assert service["read_only"]
        assert service.get("user", image.user) not in ("0", "root")
        is_ours, volumes = service["image"] == "treeproof", service.get("volumes", [])
        command = [*(service["entrypoint"] or image.entrypoint * is_ours)]
        command += arguments or service["command"] or image.arguments * is_ours
        writable = [v["target"] for v in volumes if v["type"] == "volume"]
        return site.container(
            command,
            service.get("environment", {}),
            {v["target"]: v["source"] for v in volumes if v["type"] == "bind"} | files,
            writable=writable + service.get("tmpfs", []),
            user=image.user,
            workdir=service.get("working_dir"),
        )

    def up(name):
        replicas = services[name].get("deploy", {}).get("replicas", 1)
        started = [site.start(container(name)) for _ in range(replicas)]
        for each in started * ("healthcheck" in services[name]):
            site.wait_for(each, services[name]["healthcheck"]["test"][1:])
        return started

    up("redis")
    workers, replicas = up("worker"), up("api")
    port, settings = free_port(), site.folder / "nginx.conf"
    text = (DEPLOY / "nginx.conf").read_text().replace("api:8000", f"127.0.0.1:{replicas[0].port}")
    settings.write_text(text.replace("listen 8080", f"listen 127.0.0.1:{port}"))
    site.start(container("proxy", **{"/etc/treeproof/nginx.conf": settings}))
    assert "built" in container("cli").finish()
    key = container("cli", "key", "create", "operator", "--scope", "admin").finish()
    wait_until(lambda: answers(f"http://127.0.0.1:{port}/readyz"))
    for url in f"http://127.0.0.1:{port}", replicas[1].url:
        assert_serves(url, key)
    assert not replicas[0].passes(["touch", "/opt/treeproof/kernels/new"])
    assert_stop_and_compiled_nothing(image, replicas + workers)


@pytest.fixture(scope="module")
def manifests():
    return [*yaml.safe_load_all(subprocess.check_output([TOOLS / "kustomize", "build", DEPLOY]))]


def test_the_manifests_fit_the_schemas_of_kubernetes(manifests):
    assert len(manifests) > 8
    for manifest in manifests:
        kubernetes_validate.validate(manifest, "1.33", strict=True)


def test_kubernetes(image, site, manifests):
    maps = {m["metadata"]["name"]: m["data"] for m in manifests if m["kind"] == "ConfigMap"}
    pods = {
        m["metadata"]["name"].removeprefix("treeproof-"): m["spec"]["template"]["spec"]
        for m in manifests
        if "template" in m.get("spec", {})
    }

    def container(name, *arguments):
        [spec], variables = pods[name]["containers"], {}

        def expanded(text):
            return re.sub(r"\$\((\w+)\)", lambda found: variables[found[1]], text)

        assert spec["securityContext"]["readOnlyRootFilesystem"]
        assert pods[name]["securityContext"]["runAsNonRoot"]
        for source in spec.get("envFrom", []):
            variables |= maps[source["configMapRef"]["name"]]
        for variable in spec["env"]:
            variables[variable["name"]] = expanded(variable.get("value", PASSWORD))
        files, paths = {}, {mount["name"]: mount["mountPath"] for mount in spec["volumeMounts"]}
        for volume in filter(lambda each: "configMap" in each, pods[name].get("volumes", [])):
            path = paths.pop(volume["name"])
            for file, text in maps[volume["configMap"]["name"]].items():
                (site.folder / file).write_text(text)
                files[f"{path}/{file}"] = site.folder / file
        own = [*image.entrypoint, *(arguments or spec.get("args", image.arguments))]
        return site.container(
            [*map(expanded, spec.get("command", own))],
            variables,
            files,
            writable=paths.values(),
            user=pods[name]["securityContext"].get("runAsUser", image.user),
            workdir=spec.get("workingDir"),
        )

    # Kubernetes starts pods in any order.
    api = site.start(container("api"))
    [spec] = pods["api"]["containers"]
    for probe in "startupProbe", "readinessProbe", "livenessProbe":
        wait_until(lambda probe=probe: answers(api.url + spec[probe]["httpGet"]["path"]))
    probe = pods["redis"]["containers"][0]["readinessProbe"]["exec"]["command"]
    site.wait_for(site.start(container("redis")), probe)
    worker = site.start(container("worker"))
    assert "built" in container("rebuild").finish()
    assert "unchanged" in container("rebuild").finish()
    assert_serves(api.url, container("api", "key", "create", "operator", "--scope=admin").finish())
    assert_stop_and_compiled_nothing(image, [api, worker])


def test_the_variant_trains_its_encoder_offline(image, site):
    """This comes last, since it adds to the image."""
    model = "sentence-transformers/all-MiniLM-L6-v2"
    pins = (ROOT / "tests/encoder/requirements.txt").read_text()
    shipped = re.findall(r"\w+==[\d.]+", (DEPLOY / "Dockerfile.encoder").read_text())
    assert [pin in pins for pin in shipped] == [True, True]
    image.extend("Dockerfile.encoder", TORCH=f"{shipped[0]}+cpu", ENCODER=model)
    assert (image.user, image.environment["TREEPROOF_ENCODERS"]) == ("10001", model)
    start = site.folder / "start.conllu"
    start.write_text("\n\n".join(TREEBANK.read_text().split("\n\n")[:70]))
    check = "check", "/opt/source/examples/parse.conllu", "--treebank=/opt/start.conllu"
    command, files = [*image.entrypoint, *check, "--encoder", model], {"/opt/start.conllu": start}
    log = site.container(
        command, {"OMP_NUM_THREADS": "1"}, files, writable=["/tmp"], user=image.user, workdir=None
    ).finish()
    assert "the encoder chooses the right head and label" in log
