# docs/deploying.md says how to use this file. Secrets come from .env and have no defaults.

x-app: &app
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    DATABASE_URL: postgresql://vefsite:${POSTGRES_PASSWORD:?see docs/deploying.md}@postgres:5432/vefsite
    REDIS_URL: redis://:${REDIS_PASSWORD:?see docs/deploying.md}@redis:6379/0
    VEFSITE_SECRET_KEY: ${VEFSITE_SECRET_KEY:?see docs/deploying.md}
    VEFSITE_URL: ${VEFSITE_URL:-http://127.0.0.1:8000}
    # Passed on only if set.
    VEFSITE_API_RATE:
    VEFSITE_ISSUER_FILE:
    VEFSITE_ISSUER_PASSWORD:
    VEFSITE_MAIL_FROM:
    VEFSITE_SMTP_URL:
    VEFSITE_SWEEP_SECONDS:
    VEFSITE_TIMESTAMP_URL:
    VEFSITE_WEB_WORKERS:

x-service: &service
  <<: *app
  restart: unless-stopped
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-often: &often
  interval: 10s
  timeout: 5s
  retries: 6
  start_period: 30s

x-background: &background
  <<: *service
  stop_grace_period: 60s
  healthcheck:
    <<: *often
    test: [CMD-SHELL, 'find "$$VEFSITE_DATA/pulse" -mmin -1 | grep -q .']

services:
  postgres:
    # A volume opens only under the major version that made it: see docs/backup.md.
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: vefsite
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see docs/deploying.md}
      # Sorts as the embedded server does, whatever the image's C library.
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --locale-provider=builtin --builtin-locale=C.UTF-8
    command: [postgres, -c, jit=off, -c, max_connections=200]
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      <<: *often
      # Over TCP, where the temporary server of the first start does not listen.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=vefsite]

  redis:
    image: redis:8
    restart: unless-stopped
    user: redis
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?see docs/deploying.md}
    # Nothing is saved: the sweeps requeue what is lost.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?see docs/deploying.md}"]
    healthcheck:
      <<: *often
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  migrate:
    <<: *app
    command: [migrate]
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *service
    command: [web, --host=0.0.0.0, --port=8000]
    healthcheck:
      <<: *often
      test:
        - CMD
        - python
        - -c
        - >-
          from http.client import HTTPConnection as C; c = C('127.0.0.1:8000');
          c.request('GET', '/healthz'); exit(c.getresponse().status not in (200, 507))

  worker:
    <<: *background
    command: [worker, --queue=celery]

  documents:
    <<: *background
    command: [worker, --queue=documents]

  scheduler:
    <<: *background
    command: [scheduler]

  proxy:
    image: nginx:stable-alpine
    restart: unless-stopped
    user: nginx
    cap_drop: [ALL]
    entrypoint: [nginx, -e, stderr, -c, /etc/proxy.conf]
    volumes:
      - ./docker/proxy.conf:/etc/proxy.conf:ro
    ports:
      - ${PROXY_LISTEN:-127.0.0.1:8000}:8080
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      <<: *often
      test: [CMD, wget, -q, -Y, "off", -O, /dev/null, "http://127.0.0.1:8080/healthz"]

volumes:
  database:
