import gzip
import json
import re
from http.client import HTTPConnection

from django.conf import settings
from django.test import Client

from accounts import tokens
from accounts.models import User


class Visitor:
    """One kept-alive connection, with a token for the API and a session for pages."""

    def __init__(self, user: User, port: int) -> None:
        (client := Client()).force_login(user, settings.AUTHENTICATION_BACKENDS[-1])

        self.connection = HTTPConnection("127.0.0.1", port)
        self.program = {
            "Authorization": f"Bearer {tokens.create(user, name='benchmark', can_write=True)}",
            "Content-Type": "application/json",
        }
        self.browser = {
            "Cookie": f"sessionid={client.cookies['sessionid'].value}; csrftoken={'x' * 32}",
            "Accept-Encoding": "gzip",
        }

    def send(self, path: str, body: object = None) -> bytes:
        method, content = ("POST", json.dumps(body).encode()) if body else ("GET", None)
        headers = self.program if path.startswith("/api/") else self.browser
        self.connection.request(method, path, content, headers)
        response = self.connection.getresponse()
        answer = response.read()
        if response.getheader("Content-Encoding") == "gzip":
            answer = gzip.decompress(answer)
        assert response.status in (200, 201), (path, response.status, answer[:300])
        return answer

    def reconnect(self) -> None:
        """The server closes an idle connection."""
        self.connection.close()

    def weight(self, path: str) -> int:
        """Of a page with its styles, scripts and pictures, uncompressed."""
        page = self.send(path)
        assets = set(re.findall(r'"(/static/[^"]+)"', page.decode()))
        return len(page) + sum(len(self.send(asset)) for asset in assets)
