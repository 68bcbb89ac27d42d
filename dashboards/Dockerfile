# Built from the root of a Lotloop checkout.
FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir /source && useradd --create-home lotloop && install -d -o lotloop /state
USER lotloop
ENV NUMBA_CACHE_DIR=/state/cache
EXPOSE 8000
ENTRYPOINT ["lotloop"]
