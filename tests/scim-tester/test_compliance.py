"""Runs scim2-tester against the binary in ROLEGRAPH_BIN."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from httpx2 import Client
from scim2_client.engines.httpx2 import SyncSCIMClient
from scim2_tester import Status, check_server

SAMPLE = Path(__file__).resolve().parents[2] / "src/cli/sample_directory.json"


class ComplianceTest(unittest.TestCase):
    def test_every_check_succeeds_for_a_client_and_for_the_partner(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        os.environ["ROLEGRAPH_DATABASE_URL"] = f"sqlite://{folder}/test.db"
        binary = os.environ["ROLEGRAPH_BIN"]
        subprocess.check_output([binary, "import", SAMPLE])
        serve = [binary, "serve", "--listen", "127.0.0.1:0", "--log", "warn"]
        server = self.enterContext(subprocess.Popen(serve, stdout=subprocess.PIPE, text=True))
        self.addCleanup(server.kill)
        origin = re.search(r"http://[\d.:]+", server.stdout.readline()).group()

        for seed, tenant in enumerate(["client_8", "msp_6"]):
            issue = f"key create --partner msp_6 --provision {tenant} --json"
            secret = json.loads(subprocess.check_output([binary, *issue.split()]))["secret"]
            http = Client(
                base_url=f"{origin}/scim/v2/{tenant}",
                headers={"Authorization": f"Bearer {secret}"},
                trust_env=False,
            )
            results = check_server(SyncSCIMClient(self.enterContext(http)), seed=seed)
            others = [it for it in results if it.status != Status.SUCCESS]
            self.assertEqual([f"{it.status} {it.title}: {it.reason}" for it in others], [])
            self.assertGreater(len(results), 100)
