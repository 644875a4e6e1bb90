import gzip
import json
import re
from http.client import HTTPConnection
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client as TestClient

from accounts import tokens
from accounts.models import User


class Client:
    """One kept-alive connection, with a token for the API."""

    def __init__(self, port: int, authorization: str) -> None:
        self.connection = HTTPConnection("127.0.0.1", port)
        self.program = {"Authorization": authorization, "Content-Type": "application/json"}
        self.browser: dict[str, str] = {}

    def send(self, path: str, body: dict[str, str] | None = None) -> bytes:
        is_api = path.startswith("/api/")
        method = "POST" if body else "GET"
        content = (json.dumps if is_api else urlencode)(body).encode() if body else None
        headers = self.program if is_api else self.browser
        self.connection.request(method, path, content, headers)
        response = self.connection.getresponse()
        answer = response.read()
        if response.getheader("Content-Encoding") == "gzip":
            answer = gzip.decompress(answer)
        assert response.status == (200 if not body else 201 if is_api else 302), (
            path,
            response.status,
            answer[:300],
        )
        return answer

    def reconnect(self) -> None:
        """The server closes an idle connection."""
        self.connection.close()


class Visitor(Client):
    """Of the product, with a session for its pages too."""

    def __init__(self, user: User, port: int) -> None:
        super().__init__(port, f"Bearer {tokens.create(user, name='benchmark', can_write=True)}")
        (client := TestClient()).force_login(user, settings.AUTHENTICATION_BACKENDS[-1])
        self.browser = {
            "Cookie": f"sessionid={client.cookies['sessionid'].value}; csrftoken={'x' * 32}",
            "X-CSRFToken": "x" * 32,
            "Content-Type": "application/x-www-form-urlencoded",
            "Accept-Encoding": "gzip",
        }

    def weight(self, path: str) -> int:
        """Of a page with its styles, scripts and pictures, uncompressed."""
        page = self.send(path)
        assets = set(re.findall(r'"(/static/[^"]+)"', page.decode()))
        return len(page) + sum(len(self.send(asset)) for asset in assets)
