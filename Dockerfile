# uat_rx.py with an RTL-SDR. compose.yaml runs it, and docs/installing.md describes both.
ARG BASE=debian:13-slim

FROM ${BASE} AS build
COPY . /src
RUN cp "$(/src/packaging/build-deb)" /gr-uat.deb

FROM ${BASE}
RUN --mount=from=build,source=/gr-uat.deb,target=/tmp/gr-uat.deb \
    apt-get update && \
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/gr-uat.deb soapysdr-module-rtlsdr && \
    rm -r /var/lib/apt/lists/*
# GNU Radio cannot start a flowgraph without a home that it can write in.
ENV HOME=/tmp
EXPOSE 8978 30978 30979
ENTRYPOINT ["uat_rx.py"]
CMD ["--sdr", "driver=rtlsdr", "--gain", "adaptive", \
     "--raw-port", "30978", "--json-port", "30979", "--web", "0.0.0.0:8978"]
