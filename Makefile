PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: run test test-failures test-integrations lint benchmark setup gallery openapi requirements
.PHONY: test-deploy test-browser test-encoder benchmark-encoder fuzz docs reference

run: .venv/runnable
	@sh scripts/install-redis.sh
	@exec .venv/bin/python scripts/demo.py

test: setup
	.venv/bin/python -m treeproof.grammar.warm_up
	.venv/bin/python -m treeproof.projection.warm_up
	pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile

test-failures: setup
	pytest tests/failures

test-integrations: setup .venv/stanza/installed clients/javascript/node_modules
	cd clients/javascript && npm run --silent lint
	.venv/stanza/bin/python -m pytest tests/integrations

# The models are small, and on a busy machine several threads would only wait for each other.
test-encoder: setup .venv/encoder/installed clients/javascript/node_modules
	OMP_NUM_THREADS=1 .venv/encoder/bin/python -m pytest tests/encoder

test-deploy: setup .venv/deploy/installed
	pytest tests/deploy

test-browser: setup .venv/firefox/bin/geckodriver
	PATH="$(CURDIR)/.venv/firefox/bin:$$PATH" pytest --numprocesses=auto --maxprocesses=4 \
		--dist=loadfile tests/service/web tests/firefox

# atheris has no build for some systems, so it is not in the lock.
fuzz: setup
	@.venv/bin/pip install --quiet 'atheris>=3,<4'
	.venv/bin/python -m tests.fuzz --seconds $(or $(SECONDS_EACH),60) $(ONLY)

lint: .venv/installed scripts/web-lint/node_modules
	ruff check .
	ruff format --check .
	mypy
	lint-imports
	cd scripts/web-lint && npm run --silent lint

benchmark: setup
	.venv/bin/python -m benchmarks $(ONLY)

benchmark-encoder: setup .venv/encoder/installed
	.venv/encoder/bin/python -m benchmarks.encoder $(ONLY)

setup: .venv/installed
	@sh scripts/install-redis.sh

openapi: .venv/installed
	.venv/bin/python scripts/openapi.py > openapi.yaml

reference: .venv/installed
	.venv/bin/python -m scripts.reference

# With --strict, a broken link fails the build.
docs: .venv/installed
	mkdocs build --strict

gallery: .venv/installed
	.venv/bin/python -m scripts.gallery

# eflomal needs a C compiler, which `make run` must not. .ci/run installs it.
# The extra `encoder` is left out too, since only `make test-encoder` needs PyTorch.
requirements: .venv/installed
	uv pip compile pyproject.toml --universal --generate-hashes \
		$(addprefix --extra=,align images inception plot spacy ud benchmarks dev) \
		--no-emit-package eflomal --no-emit-package cython \
		--python-version 3.11 --no-annotate --no-header --quiet --output-file requirements.txt
	printf 'hatchling\neditables\n' | uv pip compile pyproject.toml - --universal --generate-hashes \
		--constraint requirements.txt --python-version 3.11 --no-annotate --no-header --quiet \
		--output-file requirements-run.txt

# The lock is complete, and the pip of Python 3.11 stumbles on extras when it resolves hashed pins.
.venv/runnable: pyproject.toml requirements-run.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "treeproof needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	@$(PYTHON) -c 'import platform, sys; sys.exit((sys.platform, platform.machine()) == ("darwin", "x86_64") and "treeproof does not support Intel Macs, for which numba has no current build. Use Docker.")'
	@echo "Making the environment in .venv."
	@test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	@.venv/bin/pip install --quiet --no-deps --require-hashes --requirement requirements-run.txt
	@.venv/bin/pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@

.venv/installed: .venv/runnable clients/python/pyproject.toml requirements.txt
	@echo "Adding the extras and the tools of development; this takes a minute or two."
	@.venv/bin/pip install --quiet --no-deps --require-hashes --requirement requirements.txt
	@.venv/bin/pip install --quiet --no-deps --no-build-isolation --editable clients/python
	@touch $@

.venv/stanza/installed: tests/integrations/requirements.txt .venv/installed
	@sh scripts/install-with-torch.sh .venv/stanza $<
	@touch $@

.venv/encoder/installed: tests/encoder/requirements.txt .venv/installed
	@sh scripts/install-with-torch.sh .venv/encoder $<
	@touch $@

.venv/deploy/installed: scripts/install-deploy-tools.sh .venv/installed
	@sh scripts/install-deploy-tools.sh
	@touch $@

.venv/firefox/bin/geckodriver: | .venv/installed
	@micromamba create --yes --quiet --prefix "$(CURDIR)/.venv/firefox" --override-channels \
		--channel conda-forge geckodriver >/dev/null

%/node_modules: %/package-lock.json
	@cd $* && npm ci --silent --no-audit --no-fund
	@touch $@
