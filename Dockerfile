FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/arcguard && /opt/arcguard/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
# The folders exist in the image so that a new volume on either takes this owner.
RUN useradd --uid 10001 --user-group --create-home arcguard \
    && install -d -o arcguard -g arcguard -m 700 /var/lib/arcguard /var/cache/arcguard
COPY --from=build /opt/arcguard /opt/arcguard
ENV PATH=/opt/arcguard/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    XDG_DATA_HOME=/var/lib \
    XDG_CACHE_HOME=/var/cache/arcguard \
    ARCGUARD_CACHE_DIR=/var/cache/arcguard \
    ARCGUARD_HOST=0.0.0.0
USER 10001:10001
WORKDIR /home/arcguard
EXPOSE 8000
ENTRYPOINT ["arcguard"]
CMD ["serve"]
