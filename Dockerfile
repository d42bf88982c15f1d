# docker build -t spindrift .
# docker run --rm -u "$(id -u):$(id -g)" -v "$PWD:/case" spindrift spindrift run tank.yaml

FROM rust:1-slim-bookworm AS base
COPY ci/setup.sh /source/ci/
RUN /source/ci/setup.sh build && rm -rf /var/lib/apt/lists/*

FROM base AS build
COPY . /source
RUN cargo install --locked --path /source --root /opt/spindrift

FROM base
COPY --from=build /opt/spindrift/bin/spindrift /usr/local/bin/
ENV HOME=/tmp
WORKDIR /case
CMD ["spindrift", "--help"]
