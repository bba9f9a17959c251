"""An S3 server on loopback, which notes each write and can be made to fail."""

import logging
import threading
from contextlib import contextmanager
from types import SimpleNamespace
from uuid import uuid4

import httpx
import pyarrow.fs
from werkzeug.serving import make_server

KEY, SECRET = "test-key", "s3cret-key"


@contextmanager
def s3_server(monkeypatch):
    """It has one empty bucket, and is the only S3 that this process and its children can find.

    `failure(method, name)` may give an HTTP status to answer with.
    """
    from moto.server import create_backend_app

    moto, bucket = create_backend_app("s3"), f"lake-{uuid4().hex}"
    s3 = SimpleNamespace(writes=[], logins=set(), paths=[], failure=lambda method, name: None)

    def app(environ, start_response):
        method, path = environ["REQUEST_METHOD"], environ["PATH_INFO"]
        name = path.removeprefix(f"/{bucket}/fuel/")
        s3.paths.append(path)
        s3.logins.add(environ.get("HTTP_AUTHORIZATION", "").partition("=")[2].partition("/")[0])
        if status := s3.failure(method, name):
            environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
            start_response(f"{status} Failed", [])
            code = "AccessDenied" if status == 403 else "InternalError"
            body = f"<Error><Code>{code}</Code><Message>{code}</Message></Error>"
            return [] if method == "HEAD" else [body.encode()]
        if method in ("PUT", "DELETE"):
            s3.writes.append((method, name))
        return moto(environ, start_response)

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    s3.endpoint, s3.root = f"http://127.0.0.1:{server.port}", f"{bucket}/fuel"
    s3.settings = f'[mirror]\nurl = "s3://{s3.root}"\n'
    environment = {
        "AWS_ENDPOINT_URL": s3.endpoint,
        "AWS_ENDPOINT_URL_S3": s3.endpoint,
        "AWS_EC2_METADATA_SERVICE_ENDPOINT": s3.endpoint,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_ACCESS_KEY_ID": KEY,
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_CONFIG_FILE": bucket,
        "AWS_SHARED_CREDENTIALS_FILE": bucket,
    }
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("AWS_PROFILE", raising=False)
    try:
        httpx.put(f"{s3.endpoint}/{bucket}", trust_env=False).raise_for_status()
        s3.writes.clear()
        s3.files = pyarrow.fs.S3FileSystem(
            access_key=KEY, secret_key=SECRET, region="us-east-1", endpoint_override=s3.endpoint
        )
        yield s3
    finally:
        server.shutdown()


def mirrored(s3):
    """Each file's content, by its name within the prefix, as pyarrow reads it."""
    found = s3.files.get_file_info(pyarrow.fs.FileSelector(s3.root, True, recursive=True))
    return {
        file.path.removeprefix(f"{s3.root}/"): s3.files.open_input_stream(file.path).read()
        for file in found
        if file.is_file
    }
