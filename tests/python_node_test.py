"""The Python implementation passes the vectors and `bbca conform`, and broken copies do not."""

import functools
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parent / "python_node"
GUIDE = SOURCE.parents[1] / "spec" / "implementing.md"


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=900)


@functools.cache
def python():
    """The `python3` on PATH may not be the one that the system's packages are for."""
    candidates = [sys.executable, "/usr/bin/python3", "python3"]
    probe = "import sys, cryptography; assert sys.version_info >= (3, 11)"
    for candidate in filter(shutil.which, candidates):
        if run(candidate, "-c", probe).returncode == 0:
            return candidate
    raise RuntimeError(
        f"none of {', '.join(candidates)} is a Python 3.11 that can import cryptography: "
        "install python3-cryptography"
    )


class NodeTest(unittest.TestCase):
    def setUp(self):
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def bbca(self, arguments, program, status):
        command = [python(), "-B", program / "node.py"]
        result = run(os.environ["BBCA"], *arguments, "--json", "--", *command)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return json.loads(result.stdout)

    def conform(self, options, program=SOURCE, status=0):
        # A generous --timeout, since a loaded machine is no fault of the program's.
        fixed = ["conform", "--jobs", "1", "--timeout", "60", "--out", self.directory]
        return self.bbca([*fixed, *options.split()], program, status)


class Passes(NodeTest):
    def test_vectors(self):
        result = run(python(), "-B", SOURCE / "check_vectors.py")
        self.assertEqual(result.returncode, 0, result.stderr)

    def assert_passes(self, cases, options):
        report = self.conform(f"--cases {cases} {options}")
        self.assertEqual(report["cases"], cases)
        self.assertEqual([p["name"] for p in report["properties"] if not p["checked"]], [])

    def test_broadcast_alone(self):
        self.assert_passes(100, "--protocol broadcast --signatures ideal --seed 1")

    def test_broadcast_mixed(self):
        self.assert_passes(40, "--protocol broadcast --mixed --seed 2")

    def test_chain_alone(self):
        self.assert_passes(25, "--protocol chain --nodes 4 --signatures ideal --seed 3")

    def test_chain_mixed(self):
        self.assert_passes(10, "--protocol chain --nodes 5 --mixed --seed 4")


class PlantedBugs(NodeTest):
    def assert_caught(self, file, right, wrong, protocol, violated):
        copy = shutil.copytree(SOURCE, self.directory / "node")
        text = (copy / file).read_text()
        self.assertEqual(text.count(right), 1)
        (copy / file).write_text(text.replace(right, wrong))

        # A bug breaks several properties, and which comes first depends on the seed.
        options = f"--protocol {protocol} --only {violated} --nodes 4 --signatures ideal"
        report = self.conform(f"{options} --cases 500 --shrink 10 --seed 1", copy, status=1)
        self.assertEqual(report["violation"]["property"], violated)

        replay = ["replay", report["file"], "--timeout", "60"]
        self.assertEqual(self.bbca(replay, copy, status=1)["violation"]["property"], violated)
        self.bbca(replay, SOURCE, status=0)

    def test_ready_after_noadopt(self):
        right, wrong = "if not self.said_noadopt:", "if True:"
        self.assert_caught("primitive.py", right, wrong, "broadcast", "complete-adopt")

    def test_committing_on_an_adopt_certificate(self):
        right, wrong = "if certificate.phase == Phase.READY:", "if True:"
        self.assert_caught("chain.py", right, wrong, "chain", "prefix-consistency")

    def test_never_fetching(self):
        right, wrong = "send(FetchRequest(block.digest), to=peer)", "pass"
        self.assert_caught("chain.py", right, wrong, "chain", "view-synchronization")


class Guide(NodeTest):
    def test_its_first_program_gets_the_verdict_that_it_shows(self):
        guide = GUIDE.read_text()
        (program,) = re.findall(r"```python\n(.*?)```", guide, re.DOTALL)
        (self.directory / "node.py").write_text(program)
        violation = self.conform("--nodes 4 --seed 1", self.directory, status=1)["violation"]
        self.assertIn(f"VIOLATED {violation['property']} ", guide)
