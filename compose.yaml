x-hedgeset: &hedgeset
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    DATABASE_URL: postgres://hedgeset@postgres/hedgeset
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    HEDGESET_API_KEYS: ${HEDGESET_API_KEYS:?set HEDGESET_API_KEYS}
  depends_on:
    postgres: { condition: service_healthy }

services:
  api:
    <<: *hedgeset
    ports: ['127.0.0.1:8080-8081:8080']
    deploy: { replicas: 2 }
  worker:
    <<: *hedgeset
    command: worker
    deploy: { replicas: 2 }
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: hedgeset
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U hedgeset
      interval: 2s
      retries: 30

volumes:
  postgres:
