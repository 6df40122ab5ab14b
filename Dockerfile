# The full image has a C++ compiler, which vqf needs on arm64.
FROM python:3.11-trixie AS build
RUN python -m venv /opt/gaitweb
ENV PATH=/opt/gaitweb/bin:$PATH
WORKDIR /source
COPY requirements.txt ./
RUN pip install --no-cache-dir --requirement requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY gaitweb gaitweb
COPY processing processing
COPY templates templates
RUN pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-trixie
RUN useradd --uid 10001 --create-home --no-log-init gaitweb \
    && install --directory --owner gaitweb --mode 700 /data
COPY --from=build /opt/gaitweb /opt/gaitweb
ENV PATH=/opt/gaitweb/bin:$PATH GAITWEB_DATA=/data NUMBA_CACHE_DIR=/tmp/numba PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/gaitweb
EXPOSE 8000
CMD ["gaitweb", "web", "--bind", "0.0.0.0:8000"]
