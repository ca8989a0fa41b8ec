"""Schemathesis against the API's own description. `--thorough` tries many more requests."""

import subprocess
import sys
from pathlib import Path

import requests

CHECKS = "not_a_server_error,status_code_conformance,response_schema_conformance"


def test_no_request_gives_a_server_error_or_an_undescribed_answer(place, tmp_path, request):
    thorough = request.config.getoption("thorough")
    with place.serving() as server:
        # Schemathesis would wait only ten seconds for it, which a busy machine can exceed.
        described = requests.get(
            f"{server.address}/api/v1/openapi.json",
            headers={"Authorization": f"Bearer {place.token}"},
            timeout=120,
        )
        (tmp_path / "openapi.json").write_bytes(described.content)
        command = [Path(sys.executable).with_name("schemathesis"), "run", "openapi.json"]
        command += ["--url", server.address]
        command += ["--header", f"Authorization: Bearer {place.token}", "--checks", CHECKS]
        command += [
            "--seed",
            "1",
            "--generation-database",
            "none",
            "--no-shrink",
            "--request-timeout",
            "60",
        ]
        command += ["--max-examples", "40" if thorough else "3", "--suppress-health-check", "all"]
        command += ["--phases", "coverage,fuzzing" if thorough else "fuzzing"]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False
        )
    assert done.returncode == 0, done.stdout[-20_000:] + done.stderr
