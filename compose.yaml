# POSTGRES_PASSWORD=... docker compose up --detach
name: jmafeed

services:
  jmafeed:
    build: .
    restart: unless-stopped
    # Time to hand over the telegrams in hand.
    stop_grace_period: 90s
    # The daemon spools until the database is up. The order matters when stopping.
    depends_on: [postgres]
    environment:
      JMAFEED_DATABASE_URL: postgresql://jmafeed@postgres/jmafeed
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
      JMAFEED_DMDATA__API_KEY: ${DMDATA_API_KEY:-}
    ports: ["127.0.0.1:9747:9747"]
    volumes: ["jmafeed:/var/lib/jmafeed"]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:16
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: jmafeed
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --username, jmafeed]

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

volumes:
  jmafeed:
  postgres:
  prometheus:
