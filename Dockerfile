FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY jmafeed jmafeed
RUN python -m venv /opt/jmafeed
RUN /opt/jmafeed/bin/pip install --no-cache-dir --constraint constraints.txt '.[nats]'

FROM python:3.11-slim-bookworm
# tini passes signals on and reaps orphans. The font is for charts in Japanese.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends tini fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --create-home jmafeed \
    && install --directory --owner jmafeed --group jmafeed --mode 0700 /var/lib/jmafeed
COPY --from=build /opt/jmafeed /opt/jmafeed
ENV PATH=/opt/jmafeed/bin:$PATH \
    JMAFEED_DATA_DIR=/var/lib/jmafeed \
    JMAFEED_HTTP__LISTEN=0.0.0.0:9747
USER 10001
WORKDIR /var/lib/jmafeed
VOLUME /var/lib/jmafeed
EXPOSE 9747
# Not urllib, which would send the request to a proxy from the environment.
HEALTHCHECK --interval=30s --timeout=15s --start-period=30s CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['JMAFEED_HTTP__LISTEN'].rpartition(':')[2])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["tini", "--", "jmafeed"]
CMD ["run"]
