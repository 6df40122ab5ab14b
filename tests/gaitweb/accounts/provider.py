"""An OpenID Connect provider on loopback, which can be told to lie."""

import base64
import hashlib
import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa

CLIENT, SECRET = "gaitweb", "the-clients-secret"


def encoded(data):
    data = json.dumps(data).encode() if isinstance(data, dict) else data
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


class Provider(HTTPServer):
    """Signs in whoever `claims` says. Its tokens owe nothing to the library under test."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.key, self.other_key = (rsa.generate_private_key(65537, 2048) for _ in range(2))
        self.claims, self.asked = {}, {}

    def id_token(self):
        now, claims = int(time.time()), dict(self.claims)
        key, algorithm = claims.pop("key", self.key), claims.pop("alg", "RS256")
        usual = {"iss": self.issuer, "aud": CLIENT, "iat": now, "exp": now + 60, "sub": "1"}
        body = usual | {"nonce": self.asked["nonce"]} | claims
        text = f"{encoded({'alg': algorithm, 'kid': 'one'})}.{encoded(body)}"
        signature = key.sign(text.encode(), padding.PKCS1v15(), hashes.SHA256())
        return f"{text}.{'' if algorithm == 'none' else encoded(signature)}"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, url = self.server, urlsplit(self.path)
        if url.path == "/authorise":
            provider.asked = asked = dict(parse_qsl(url.query))
            back = urlencode({"code": "granted", "state": asked["state"]})
            self.answer({}, 302, Location=f"{asked['redirect_uri']}?{back}")
        elif url.path == "/keys":
            modulus = provider.key.public_key().public_numbers().n.to_bytes(256)
            key = {"kty": "RSA", "kid": "one", "n": encoded(modulus), "e": "AQAB"}
            self.answer({"keys": [key]})
        else:
            paths = {"authorization_endpoint": "authorise", "token_endpoint": "token"}
            paths["jwks_uri"] = "keys"
            about = {name: f"{provider.issuer}/{path}" for name, path in paths.items()}
            signatures = {"id_token_signing_alg_values_supported": ["RS256", "none"]}
            self.answer(about | signatures | {"issuer": provider.issuer})

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        proof = encoded(hashlib.sha256(sent["code_verifier"].encode()).digest())
        client = base64.b64decode(self.headers["Authorization"].split()[1]).decode()
        if (proof, client) == (self.server.asked["code_challenge"], f"{CLIENT}:{SECRET}"):
            token = {"access_token": "a", "token_type": "Bearer"}
            self.answer(token | {"id_token": self.server.id_token()})
        else:
            self.answer({"error": "invalid_grant"}, 400)

    def answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in ({"Content-Type": "application/json"} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@contextmanager
def running():
    with Provider() as provider:
        threading.Thread(target=provider.serve_forever, args=[0.01], daemon=True).start()
        yield provider
        provider.shutdown()
