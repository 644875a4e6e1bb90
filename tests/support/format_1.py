"""The kept files of the first format, and calling a server that was restored from them."""

import json
from pathlib import Path
from urllib.request import Request, urlopen

FOLDER = Path(__file__).resolve().parents[1] / "fixtures" / "format-1"
BACKUP, SIGNED_PDF, AUTHORITY = (FOLDER / n for n in ("backup.zip", "signed.pdf", "authority.crt"))
SECRETS = json.loads((FOLDER / "secrets.json").read_text())


def call(url, path, body=None):
    """As the backup's officer, about the backup's vessel."""
    headers = {"Authorization": f"Bearer {SECRETS['token']}", "Content-Type": "application/json"}
    content = None if body is None else json.dumps(body).encode()
    with urlopen(Request(f"{url}/api/v1/vessels/1/{path}", content, headers)) as answer:
        return json.load(answer) if "json" in answer.headers["Content-Type"] else answer.read()
