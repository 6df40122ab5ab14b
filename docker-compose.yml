# Settings and secrets come from .env, which docs/deployment.md shows how to write.
name: gaitweb

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local # rotates by itself

x-timing: &timing
  interval: 10s
  timeout: 5s
  retries: 3
  start_period: 2m

x-gaitweb: &gaitweb
  <<: *service
  build: .
  init: true
  env_file: .env
  environment:
    GAITWEB_URL: ${GAITWEB_URL:?give the https address in .env}
    GAITWEB_SECRET_KEY: ${GAITWEB_SECRET_KEY:?put a random secret in .env}
    # Only the Compose network reaches the web server, whichever addresses Docker gives it.
    GAITWEB_TRUSTED_PROXIES: 0.0.0.0/0,::/0
    DATABASE_URL: postgresql://gaitweb:${POSTGRES_PASSWORD:?put a random secret in .env}@postgres:5432/gaitweb
    CELERY_BROKER_URL: redis://:${REDIS_PASSWORD:?put a random secret in .env}@redis:6379/0
  volumes: ["data:/data"]

x-background: &background
  <<: *gaitweb
  depends_on:
    web: { condition: service_healthy } # which has migrated by then
  healthcheck:
    <<: *timing
    test: [CMD-SHELL, "find heartbeat -mmin -1 | grep -q ."]

services:
  web:
    <<: *gaitweb
    command: [gaitweb, web, --bind, "0.0.0.0:8000", --processes, "${WEB_PROCESSES:-2}"]
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      <<: *timing
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')

  worker-short:
    <<: *background
    command: [gaitweb, worker, --lane, short, --processes, "${SHORT_PROCESSES:-2}", --heartbeat, heartbeat]

  worker-long:
    <<: *background
    command: [gaitweb, worker, --lane, long, --processes, "${LONG_PROCESSES:-1}", --heartbeat, heartbeat]

  scheduler:
    <<: *background
    command: [gaitweb, scheduler, --heartbeat, heartbeat]

  postgres:
    <<: *service
    image: postgres:17
    user: postgres
    shm_size: 256mb
    # By default the log would quote the rows and statements of errors, which hold patient data.
    command: [postgres, -c, log_error_verbosity=terse, -c, log_min_error_statement=panic, -c, max_connections=200]
    environment:
      POSTGRES_USER: gaitweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a random secret in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      <<: *timing
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, gaitweb]

  redis:
    <<: *service
    image: redis:7
    user: redis
    # Nothing is saved: the scheduler sends lost messages again from the database.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?put a random secret in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?put a random secret in .env}
    healthcheck:
      <<: *timing
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]

  proxy:
    <<: *service
    image: caddy:2
    # The second lets it read a mounted key that only its owner may read.
    cap_add: [NET_BIND_SERVICE, DAC_OVERRIDE]
    command: [sh, /etc/caddy/proxy]
    environment:
      GAITWEB_URL: ${GAITWEB_URL:?give the https address in .env}
      PROXY_TLS: ${PROXY_TLS:-internal}
      PROXY_UPSTREAM: web:8000
      PROXY_HTTPS_PORT: ${PROXY_HTTPS_PORT:-443}
    ports:
      - ${PROXY_HTTP_PORT:-80}:80
      - ${PROXY_HTTPS_PORT:-443}:${PROXY_HTTPS_PORT:-443}
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./proxy:/etc/caddy/proxy:ro
      - certificates:/data
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      <<: *timing
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:2020/"]

volumes:
  data:
  database:
  certificates:
