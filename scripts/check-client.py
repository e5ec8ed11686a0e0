#!/usr/bin/env python3
"""Sends 5,000 GETs and 5,000 POSTs from jaxrs's client through nginx on each protocol, on loopback.

nginx ends a connection after 1,000 requests, as it does by default. HTTP/1.1 spreads the requests over
twenty connections, so its limit is 50. The client has no retries turned on. No call may fail, and no
POST may reach the server twice. The client also reads eight large responses that started together,
and makes a call beside 200 open event streams. On TLS, nginx demands a client certificate.

It needs openssl. If nginx is missing, it is installed with apt-get.
"""

from __future__ import annotations

import json
import subprocess
import tempfile
from pathlib import Path

from loopback import PATIENCE, build, expect, free_port, install_nginx, running

CALLS = 5000

# Each protocol's name, options of `listen`, and version in nginx's log.
PROTOCOLS = [
    ("http/1.1", "", "HTTP/1.1"),
    ("http/1.1 on tls", "ssl", "HTTP/1.1"),
    ("h2c", "http2", "HTTP/2.0"),
    ("h2", "ssl http2", "HTTP/2.0"),
]

NGINX_CONF = """
daemon off;
pid nginx.pid;
events {{ worker_connections 768; }}
http {{
    log_format brief "$server_protocol $connection $request_method $uri";
    access_log access.log brief;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;

    upstream counter {{
        server {upstream};
        keepalive 32;
    }}

    server {{
        listen 127.0.0.1:{port} {options};
        keepalive_requests {limit};
        ssl_certificate certificate.pem;
        ssl_certificate_key key.pem;
        ssl_client_certificate certificate.pem;
        ssl_verify_client on;
        location / {{
            proxy_pass http://counter;
            proxy_http_version 1.1;
            proxy_set_header Connection "";
        }}
    }}
}}
"""


def make_certificate(folder: Path) -> None:
    """Makes a self-signed certificate, which both nginx and the client present."""
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=loopback"
        " -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
        " -keyout key.pem -out certificate.pem"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)


def check(nginx: str, program: str, upstream: str, protocol: tuple[str, str, str]) -> None:
    name, options, version = protocol
    limit = 1000 if "http2" in options else 50
    print(f"{name}:")
    with tempfile.TemporaryDirectory() as temporary:
        folder, port = Path(temporary), free_port()
        make_certificate(folder)
        uri = f"{'https' if 'ssl' in options else 'http'}://127.0.0.1:{port}"
        conf = NGINX_CONF.format(upstream=upstream, port=port, options=options, limit=limit)
        with running(nginx, folder, conf, port):
            output = subprocess.check_output([program, name, uri], cwd=folder, timeout=5 * PATIENCE)
        log = [line.split() for line in (folder / "access.log").read_text().splitlines()]

    report = json.loads(output)
    posts = [line for line in log if line[2] == "POST"]
    connections = {line[1] for line in posts}
    expect("nginx saw this protocol alone", {line[0] for line in log}, {version})
    expect("nginx ended connections on the way", len(connections) >= CALLS // limit, True)
    expect("no GET failed", report["failed_gets"], [])
    expect("no POST failed", report["failed_posts"], [])
    expect("every POST was delivered", report["delivered"], CALLS)
    expect("no POST was delivered twice", report["delivered_twice"], 0)
    expect("nginx handled each POST once", len(posts), CALLS)
    expect("large responses can be read in order", report["large"], [True] * 8)
    expect("a call succeeds beside the event streams", report["beside_streams"], 1)
    print(f"    the POSTs took {len(connections)} connections")


def main() -> None:
    nginx = install_nginx()
    program = build("--workspace", "--all-features", "--example", "proxied-calls")
    with subprocess.Popen([program, "serve"], stdout=subprocess.PIPE, text=True) as server:
        try:
            upstream = server.stdout.readline().strip() if server.stdout else ""
            for protocol in PROTOCOLS:
                check(nginx, program, upstream, protocol)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
