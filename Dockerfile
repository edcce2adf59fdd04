FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 SPANLIFE_DATA=/data NUMBA_CACHE_DIR=/data/compiled
COPY requirements.txt requirements-s3.txt requirements.lock /src/
RUN pip install --no-cache-dir --constraint /src/requirements.lock \
    -r /src/requirements.txt -r /src/requirements-s3.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -r /src \
    && useradd --create-home spanlife && install -d -o spanlife /data

USER spanlife
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["spanlife", "serve", "--host", "0.0.0.0", "--port", "8000"]
