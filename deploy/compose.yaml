# Redis, two job workers and two replicas of the API behind nginx. See docs/deployment.md.
name: treeproof

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-treeproof: &treeproof
  <<: *confined
  image: treeproof
  pull_policy: never
  init: true
  environment:
    TREEPROOF_REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in deploy/.env}@redis:6379/0
    TREEPROOF_WORKERS: "2"
  # On disk and not a tmpfs: large uploads wait here.
  volumes: [/tmp]
  depends_on:
    redis: {condition: service_healthy}

services:
  redis:
    <<: *confined
    image: redis:7.4
    user: redis
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?Set it in deploy/.env}
      - --dir
      - /data
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory
      - 4gb
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in deploy/.env}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 2s
      start_period: 2m

  api:
    <<: *treeproof
    build: {context: .., dockerfile: deploy/Dockerfile}
    deploy: {replicas: 2}
    stop_grace_period: 30s
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen("http://localhost:8000/readyz", timeout=4)
      interval: 5s
      timeout: 5s
      start_period: 3m

  worker:
    <<: *treeproof
    command: [worker]
    deploy: {replicas: 2}
    # The job in hand may end first.
    stop_grace_period: 10m

  proxy:
    <<: *confined
    image: nginx:1.28
    user: nginx
    entrypoint: [nginx, -e, stderr, -c, /etc/treeproof/nginx.conf, -g, "daemon off;"]
    ports: ["127.0.0.1:8000:8080"]
    tmpfs: [/tmp]
    volumes: ["./nginx.conf:/etc/treeproof/nginx.conf:ro"]
    depends_on:
      api: {condition: service_healthy}

  # On demand: docker compose run --rm cli [COMMAND...]
  cli:
    <<: *treeproof
    profiles: [cli]
    restart: "no"
    working_dir: /etc/treeproof
    command: [grammar, sync, grammars.toml]
    volumes: [/tmp, "./grammars.toml:/etc/treeproof/grammars.toml:ro"]

volumes:
  redis:
