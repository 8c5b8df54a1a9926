# Rolegraph with a PostgreSQL of its own. See docs/deploy.md.
name: rolegraph

services:
  rolegraph:
    build: .
    environment:
      ROLEGRAPH_DATABASE_URL: postgres://rolegraph@postgres/rolegraph
      # Apart from the URL, so that it may hold any character.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in .env}
    # Rolegraph speaks plain HTTP, so only a proxy on this machine may reach it.
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped
    stop_grace_period: 90s
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: rolegraph
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in .env}
      POSTGRES_INITDB_ARGS: --encoding UTF8
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # By TCP, which the server that the image starts for its first set-up does not answer.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, rolegraph]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  postgres:
