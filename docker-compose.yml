# docs/operations.md says how to start this. The two passwords, and any ARCGUARD_ setting, go in a file named .env.
name: arcguard

x-arcguard: &arcguard
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: .env
      required: false
  environment:
    ARCGUARD_DATABASE_URL: postgresql://arcguard:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/arcguard
    ARCGUARD_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  volumes:
    - cache:/var/cache/arcguard

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    # Terse, because PostgreSQL otherwise quotes rows when it logs an error.
    command: ["postgres", "-c", "max_connections=500", "-c", "log_error_verbosity=terse"]
    shm_size: 256mb
    environment:
      POSTGRES_USER: arcguard
      POSTGRES_DB: arcguard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # By TCP, since the server that first creates the database listens on a socket alone.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "arcguard"]
      interval: 5s
      timeout: 5s
      retries: 12

  redis:
    image: redis:8-alpine
    restart: unless-stopped
    # It keeps nothing: workers replace lost messages from the database.
    command: ["redis-server", "--requirepass", "${REDIS_PASSWORD:?set it in .env}", "--save", "", "--appendonly", "no"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 5s
      retries: 12

  migrate:
    <<: *arcguard
    command: ["migrate"]
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *arcguard
    command: ["api"]
    restart: unless-stopped
    depends_on: *after-migration
    ports:
      - "${PUBLISH_AT:-127.0.0.1:8000}:8000"
    healthcheck:
      test: ["CMD", "arcguard", "health"]
      interval: 30s
      timeout: 20s
      start_period: 30s

  worker:
    <<: *arcguard
    command: ["worker", "--workers", "${PROCESSES_PER_WORKER:-2}"]
    restart: unless-stopped
    stop_grace_period: 1m
    depends_on: *after-migration
    healthcheck:
      test: ["CMD", "arcguard", "health", "--worker"]
      interval: 1m
      timeout: 30s
      start_period: 30s

volumes:
  database:
  cache:
