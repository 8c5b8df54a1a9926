FROM rust:1.95-bookworm AS build
WORKDIR /build
COPY Cargo.toml Cargo.lock README.md schema.graphql ./
COPY migrations migrations
COPY src src
RUN cargo build --release --locked

FROM debian:bookworm-slim
# The certificates are for identity providers and collectors, and curl is for the health check.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --create-home --shell /usr/sbin/nologin rolegraph
COPY --from=build /build/target/release/rolegraph /usr/local/bin/rolegraph
USER 10001
# Without ROLEGRAPH_DATABASE_URL, the SQLite file is here.
WORKDIR /data
VOLUME /data
ENV ROLEGRAPH_LISTEN=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=6s \
    CMD ["curl", "--fail", "--silent", "--noproxy", "*", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["rolegraph"]
CMD ["serve"]
