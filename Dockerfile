FROM python:3.11-slim-bookworm AS build
ENV PIP_NO_CACHE_DIR=1
RUN python -m venv /opt/vef-ledger && python -m venv /opt/build
COPY requirements.txt requirements-build.txt /source/
RUN /opt/vef-ledger/bin/pip install --no-deps --require-hashes --requirement /source/requirements.txt \
    && /opt/build/bin/pip install --no-deps --require-hashes --requirement /source/requirements-build.txt
COPY . /source
WORKDIR /source
# Built by the pinned backend, which stays out of the image.
RUN /opt/build/bin/hatchling build --target wheel --directory /wheel \
    && /opt/vef-ledger/bin/pip install --no-deps --no-index /wheel/*.whl

FROM python:3.11-slim-bookworm
# The fonts are for names: Noto for Arabic, Indian scripts and Thai, WenQuanYi for Chinese,
# Japanese and Korean. PostgreSQL's client is for backups over TLS, which the embedded one lacks.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        fonts-dejavu-core fonts-noto-core fonts-wqy-microhei \
        postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home vefsite
COPY --from=build /opt/vef-ledger /opt/vef-ledger
# All state is in PostgreSQL, so the data folder is scratch that any user can make.
ENV PATH=/opt/vef-ledger/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    VEFSITE_DATA=/tmp/vef-ledger
USER 10001
EXPOSE 8000
ENTRYPOINT ["vefsite"]
CMD ["web", "--host=0.0.0.0", "--port=8000"]
