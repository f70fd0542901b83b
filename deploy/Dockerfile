# From the top folder: docker build --file deploy/Dockerfile --tag treeproof .
FROM python:3.11-slim-bookworm

# The kernels are compiled for every processor with AVX2, and not just for the one that builds them.
ARG CPU=x86-64-v3
ENV NUMBA_CPU_NAME=$CPU \
    NUMBA_CPU_FEATURES="" \
    NUMBA_CACHE_DIR=/tmp/kernels \
    TMPDIR=/tmp \
    TREEPROOF_CACHE_DIR=/tmp/cache \
    PATH=/opt/treeproof/bin:$PATH

WORKDIR /opt/source
COPY pyproject.toml README.md requirements.txt ./
COPY treeproof treeproof
COPY grammar_store grammar_store
COPY service service
# The review page's example links to the treebank there.
COPY examples examples
# The lock has the tools of development too, so it only says which versions.
RUN python -m venv /opt/treeproof \
    && sed -e '/--hash/d' -e 's/ \\$//' requirements.txt > versions.txt \
    && /opt/treeproof/bin/pip install --no-cache-dir --constraint versions.txt ".[inception,ud]"

WORKDIR /opt/treeproof
RUN export NUMBA_CACHE_DIR=/opt/treeproof/kernels \
    && python -m treeproof.grammar.warm_up \
    && python -m treeproof.projection.warm_up \
    && chmod -R a+rX kernels
COPY deploy/entrypoint.sh entrypoint.sh

USER 10001:10001
EXPOSE 8000
ENTRYPOINT ["sh", "/opt/treeproof/entrypoint.sh"]
CMD ["serve", "--host=0.0.0.0", "--require-keys"]
