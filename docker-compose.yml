# Put SPANLIFE_SECRET_KEY and POSTGRES_PASSWORD in a file named .env first: see docs/operations/deployment.md.
x-spanlife: &spanlife
  image: spanlife
  pull_policy: never  # `web` builds it for all
  restart: unless-stopped
  env_file: .env
  environment:
    SPANLIFE_SECRET_KEY: ${SPANLIFE_SECRET_KEY:?put a long random text in .env}
    SPANLIFE_LOG_LEVEL: ${SPANLIFE_LOG_LEVEL:-INFO}
    EMAIL_URL: ${EMAIL_URL:-dummymail://}  # or links that reset a password would go to the log
    DATABASE_URL: postgres://spanlife@postgres/spanlife
    DATABASE_PASSWORD: ${POSTGRES_PASSWORD:?put a random text in .env}
    REDIS_URL: redis://redis:6379/0
  volumes:
    - files:/data

x-background: &background
  <<: *spanlife
  depends_on:
    web: {condition: service_healthy}  # it migrates the database

x-worker-check: &worker-check
  test: ["CMD-SHELL", "celery -A spanlife inspect ping -t 10 -d celery@$$HOSTNAME"]
  interval: 60s
  timeout: 30s

services:
  web:
    <<: *spanlife
    build: .
    command: spanlife serve --no-workers --host 0.0.0.0 --port 8000
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/ready/')"]
      interval: 10s
      start_period: 60s

  worker:
    <<: *background
    command: celery -A spanlife worker --concurrency 2 --exclude-queues studies
    healthcheck: *worker-check

  # Takes only the short jobs, so that a large upload cannot hold up an assessment.
  short-worker:
    <<: *background
    command: celery -A spanlife worker --concurrency 1 --queues short
    healthcheck: *worker-check

  # Takes the speed sweeps, frame studies and scenarios, so that an upload never waits for one.
  study-worker:
    <<: *background
    command: celery -A spanlife worker --concurrency 1 --queues studies
    healthcheck: *worker-check

  beat:
    <<: *background
    command: celery -A spanlife beat

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: spanlife
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a random text in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-U", "spanlife", "-h", "127.0.0.1"]
      interval: 5s

  # It only wakes workers, so it needs no volume.
  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save ""
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  files:
  database:
