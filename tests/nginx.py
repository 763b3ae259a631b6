"""Real nginx on loopback, with the configuration that the docs give or with another."""

import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import trustme

from tests.service.processes import until

_DOCS = (Path(__file__).parents[1] / "docs" / "operations.md").read_text()
DOCUMENTED = re.search(r"```nginx\n(.*?)```", _DOCS, re.DOTALL)[1]
DOCUMENTED_SETTINGS = dict(pair.split("=") for pair in re.search(r"^export (ARCGUARD_REQ.*)", _DOCS, re.M)[1].split())
_AROUND = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path f; uwsgi_temp_path u; scgi_temp_path s;
    %s
}
"""


@contextmanager
def nginx(folder, upstream, server=DOCUMENTED):
    """Gives its address. The authority of its certificate is in the folder, as ca.pem."""
    program = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    assert program, "These tests need nginx"
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(folder / "tools.pem")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    for documented, here in (("listen 443", f"listen 127.0.0.1:{port}"), ("http://127.0.0.1:8000", upstream)):
        assert server.count(documented) == 1
        server = server.replace(documented, here)
    (folder / "nginx.conf").write_text(_AROUND % re.sub(r"/etc/ssl/[\w/.]+", "tools.pem", server))
    process = subprocess.Popen([program, "-p", folder, "-c", folder / "nginx.conf", "-e", "stderr"])
    try:
        until(lambda: process.poll() is not None or (folder / "nginx.pid").exists())
        assert process.poll() is None
        yield f"{'https' if ' ssl;' in server else 'http'}://127.0.0.1:{port}"
    finally:
        process.terminate()
        process.wait(40)
