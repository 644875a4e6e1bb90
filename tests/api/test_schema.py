import re
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.support.site import Site, environment


def test_the_schema_is_valid_and_made_without_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "/api/v1/vessels/{vessel_id}/vef/" in (tmp_path / "schema.yml").read_text()


@pytest.mark.slow
def test_schemathesis_finds_no_error_and_no_answer_outside_the_schema(tmp_path):
    # Left to chance, nearly every request would name a vessel that does not exist.
    (tmp_path / "schemathesis.toml").write_text(
        '[parameters]\n"path.vessel_id" = 3\n"header.If-Match" = "*"\n'
    )
    checks = "not_a_server_error,status_code_conformance,"
    checks += "content_type_conformance,response_schema_conformance"
    with Site(tmp_path, "demo", VEFSITE_API_RATE=10**6) as site:
        token = site.run("token", "admin").stdout.strip()
        done = subprocess.run(
            [
                *(
                    Path(sys.executable).with_name("schemathesis"),
                    "run",
                    f"{site.url}/api/v1/schema/",
                ),
                *("--header", f"Authorization: Bearer {token}", "--checks", checks, "--seed", "1"),
                *("--max-examples", "12", "--phases", "fuzzing", "--no-color"),
                *("--suppress-health-check", "all", "--generation-database", "none"),
            ],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
    assert done.returncode == 0, done.stdout[-9000:] + done.stderr


def test_the_terminals_commands_in_the_manual_work(demo, tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", Path("docs/api.md").read_text(), re.DOTALL)
    variables = environment(
        API=f"{demo.url}/api/v1", TOKEN=demo.run("token", "terminal").stdout.strip()
    )
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", "\n".join(blocks)],
        env=variables,
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert all(
        part in done.stdout for part in ('"vef": "1.00', '"over_tolerance": false', '"status": "')
    )
    assert next(tmp_path.glob("VEF-*.pdf")).read_bytes().startswith(b"%PDF")
