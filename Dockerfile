# Build with `make docker`, which fills in the arguments.
ARG DOCKER_BASE_IMAGE=ocrd/core:v3.13.0
FROM $DOCKER_BASE_IMAGE
ARG DOCKER_BASE_IMAGE
ARG VCS_REF
ARG VCS_URL
ARG BUILD_DATE
LABEL \
    maintainer="$VCS_URL/issues" \
    org.label-schema.vcs-ref=$VCS_REF \
    org.label-schema.vcs-url=$VCS_URL \
    org.label-schema.build-date=$BUILD_DATE \
    org.opencontainers.image.vendor="The ocrd_arabline project" \
    org.opencontainers.image.title="ocrd_arabline" \
    org.opencontainers.image.description="Preprocessing for Arabic-script OCR" \
    org.opencontainers.image.source=$VCS_URL \
    org.opencontainers.image.documentation="$VCS_URL/blob/$VCS_REF/README.md" \
    org.opencontainers.image.revision=$VCS_REF \
    org.opencontainers.image.created=$BUILD_DATE \
    org.opencontainers.image.licenses="Apache-2.0" \
    org.opencontainers.image.base.name=$DOCKER_BASE_IMAGE

ENV PYTHONIOENCODING=utf8 \
    LC_ALL=C.UTF-8 \
    XDG_DATA_HOME=/usr/local/share \
    XDG_CONFIG_HOME=/usr/local/share/ocrd-resources

WORKDIR /build/ocrd_arabline
COPY setup.py pyproject.toml constraints.txt README.md LICENSE ./
COPY ocrd_arabline ocrd_arabline
COPY ocrd_arabline/ocrd-tool.json ./
# OCR-D itself stays as the base image has it.
RUN sed -i '/^ocrd==/d' constraints.txt && pip install --no-cache-dir -c constraints.txt . && pip check
# OCR-D reads the tools' descriptions and folders from these files instead of starting each of them.
RUN core=$(python3 -c 'import ocrd; print(ocrd.__path__[0])') \
    && ocrd ocrd-tool ocrd-tool.json dump-tools > "$core/ocrd-all-tool.json" \
    && ocrd ocrd-tool ocrd-tool.json dump-module-dirs > module-dirs.json \
    && mv module-dirs.json "$core/ocrd-all-module-dir.json"

WORKDIR /data
RUN rm -rf /build/ocrd_arabline
VOLUME /data
