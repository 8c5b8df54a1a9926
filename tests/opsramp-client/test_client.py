"""Drives the unmodified python-opsramp client against the binary in ROLEGRAPH_BIN."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import opsramp.binding

ROOT = Path(__file__).resolve().parents[2]
PARTNER, LAB, CORP = "msp_6", "client_8", "client_9"


class ClientTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        os.environ["no_proxy"] = "127.0.0.1"
        os.environ["ROLEGRAPH_DATABASE_URL"] = f"sqlite://{folder}/test.db"
        os.environ["ROLEGRAPH_LOG"] = "warn"
        binary = os.environ["ROLEGRAPH_BIN"]
        subprocess.check_output([binary, "import", ROOT / "src/cli/sample_directory.json"])
        create_key = f"key create --partner {PARTNER} --user USR0000000001 --json"
        cls.key = json.loads(subprocess.check_output([binary, *create_key.split()]))

        serve = [binary, "serve", "--listen", "127.0.0.1:0"]
        server = cls.enterClassContext(subprocess.Popen(serve, stdout=subprocess.PIPE, text=True))
        cls.addClassCleanup(server.kill)
        addresses = (re.search(r"http://[\d.:]+", line) for line in server.stdout)
        cls.url = next(filter(None, addresses)).group()
        cls.api = opsramp.binding.connect(cls.url, cls.key["keyId"], cls.key["secret"])

    def test_the_documented_roles_are_created_read_updated_and_deleted(self):
        cases = json.loads((ROOT / "tests/fixtures/create-role.json").read_text())
        self.assertEqual(len(cases), 4)
        for case in cases:
            roles = self.api.tenant(case["tenantId"]).roles()
            role_id = roles.create(case["request"])["uniqueId"]
            role = roles.get(role_id)
            self.assertEqual({name: role[name] for name in case["expected"]}, case["expected"])

            role["description"] = "Changed by a script"
            self.assertEqual(roles.update(role_id, role), {**role, "version": 2})

            roles.delete(role_id)
            with self.assertRaisesRegex(RuntimeError, r"\[404\].*NOT_FOUND"):
                roles.get(role_id)

    def test_a_search_is_collected_across_pages(self):
        roles = self.api.tenant(CORP).roles()
        names = [f"Night shift {number}" for number in range(7)]
        for name in [*names, "Day shift"]:
            roles.create({"name": name})
        query = "queryString=name:Night shift+scope:CLIENT&sortName=name&isDescendingOrder=false"
        for paging in ["pageSize=3", "pageSize=2&pageNo=1"]:
            found = roles.search(f"{query}&{paging}")["results"]
            self.assertEqual([role["name"] for role in found], names)

    def test_the_look_ups_find_what_a_role_can_name(self):
        lab, clients = self.api.tenant(LAB), self.api.tenant(PARTNER).clients()
        for pattern in ["", "pageSize=1"]:
            found = lab.permission_sets().search(pattern)["results"]
            self.assertEqual([it["id"] for it in found], [20, 14, 6])
        self.assertEqual([it["uniqueId"] for it in clients.get()], [CORP, LAB])
        self.assertEqual(clients.search("name:Lab")["results"], [clients.get(LAB)])
        self.assertEqual(lab.credential_sets().get()["totalResults"], 2)
        self.assertEqual(len(lab.credential_sets().get(minimal=True)), 2)
        self.assertEqual(lab.resources().search("queryString=hostName:desktop")["totalResults"], 2)

    def test_the_reason_for_a_refusal_reaches_the_script(self):
        roles = self.api.tenant(LAB).roles()
        with self.assertRaisesRegex(RuntimeError, r"\[422\].*UNKNOWN_REFERENCE"):
            roles.create({"name": "Broken", "users": [{"id": "nobody"}]})
        with self.assertRaisesRegex(RuntimeError, r"\[422\].*unknown key"):
            roles.search("queryString=colour:red")
        with self.assertRaisesRegex(RuntimeError, r"\[401\].*invalid_client"):
            opsramp.binding.connect(self.url, self.key["keyId"], "wrong")
