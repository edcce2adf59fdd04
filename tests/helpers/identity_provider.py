"""A small OpenID Connect provider on loopback, with the code flow and PKCE (RFC 7636)."""

import base64
import hashlib
import json
import secrets
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt

CLIENT_ID, CLIENT_SECRET = "spanlife", "a-secret-for-tests-only-" + "x" * 16
_FORM = b"<!doctype html><title>Provider</title><form method=post><button>Allow</button></form>"


class IdentityProvider(ThreadingHTTPServer):
    """Signs in the person in `claims`. `in_token` and `in_userinfo` change only one answer."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.claims, self.in_token, self.in_userinfo, self.requests = {}, {}, {}, {}
        self.is_down = False
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def authorize(self, address):
        """The address that the person is sent back to."""
        asked = dict(parse_qsl(urlsplit(address).query))
        assert asked["client_id"] == CLIENT_ID
        assert "openid" in asked["scope"].split()
        code = secrets.token_hex(8)
        self.requests[code] = asked
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def tokens(self, posted):
        asked = self.requests.pop(posted["code"])
        digest = hashlib.sha256(posted["code_verifier"].encode()).digest()
        assert base64.urlsafe_b64encode(digest).decode().rstrip("=") == asked["code_challenge"]
        assert posted["client_secret"] == CLIENT_SECRET
        assert posted["redirect_uri"] == asked["redirect_uri"]
        standard = {"iss": self.issuer, "aud": CLIENT_ID, "exp": time.time() + 3600}
        token = jwt.encode({**standard, **self.claims, **self.in_token}, CLIENT_SECRET)
        return {"access_token": "access", "token_type": "Bearer", "id_token": token}

    def description(self):
        endpoints = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
        return {"issuer": self.issuer, **{name: f"{self.issuer}/{name}" for name in endpoints}}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.server.is_down:
            self._send(b"", status=503)
        elif self.path == "/.well-known/openid-configuration":
            self._send_json(self.server.description())
        elif self.path == "/userinfo_endpoint":
            self._send_json({**self.server.claims, **self.server.in_userinfo})
        else:
            self._send(_FORM, {"Content-Type": "text/html"})

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        if self.path == "/token_endpoint":
            self._send_json(self.server.tokens(dict(parse_qsl(body))))
        else:
            self._send(b"", {"Location": self.server.authorize(self.path)}, 302)

    def _send_json(self, data):
        self._send(json.dumps(data).encode(), {"Content-Type": "application/json"})

    def _send(self, body, headers=None, status=200):
        self.send_response(status)
        for name, value in {**(headers or {}), "Content-Length": str(len(body))}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass
