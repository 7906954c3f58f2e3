"""`bbca latency`: its exact figures, its refusals, and that spec/latency.md is current."""

import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BBCA = os.environ["BBCA"]

# The least and most trips with equal delays and no faults, at any n.
TRIPS = {
    "best-effort": {"value": (1, 1)},
    "consistent": {"value": (2, 2)},
    "consistent-linear": {"value": (3, 3)},
    "broadcast": {"value": (3, 3)},
    "linear": {"value": (5, 5)},
    "chain": {"backbone": (3, 3), "new-view": (6, 6), "data": (4, 7)},
    "chain-linear": {"backbone": (5, 5), "new-view": (10, 10), "data": (6, 11)},
    "chain-direct": {"backbone": (3, 3), "new-view": (3, 3), "data": (4, 7)},
    "chain-direct-linear": {"backbone": (5, 5), "new-view": (5, 5), "data": (6, 11)},
    "bullshark": {"anchor": (4, 4), "vote": (6, 6), "non-anchor": (8, 8), "data": (6, 10)},
    "bullshark-linear": {
        "anchor": (6, 6),
        "vote": (9, 9),
        "non-anchor": (12, 12),
        "data": (9, 15),
    },
}


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@functools.cache
def measure(*options):
    return json.loads(subprocess.check_output([BBCA, "latency", "--json", *options], timeout=300))


def by_block(*options):
    return {(row["protocol"], row["block"]): row for row in measure(*options)}


class Trips(unittest.TestCase):
    def test_each_protocol_and_block_has_one_row_with_the_promised_fields(self):
        self.assertEqual(len(measure()), len(by_block()))
        for row in measure():
            self.assertEqual(
                list(row), ["protocol", "block", "min", "mean", "max", "messages", "bytes"]
            )

    def test_the_text_has_the_same_rows(self):
        lines = [line.split() for line in run(BBCA, "latency").stdout.splitlines()[4:]]
        self.assertEqual(lines, [[str(cell) for cell in row.values()] for row in measure()])

    def test_trips_are_the_same_at_any_size(self):
        for n in (4, 5, 6, 7, 10):
            found = {}
            for (protocol, block), row in by_block("--nodes", str(n)).items():
                found.setdefault(protocol, {})[block] = (row["min"], row["max"])
            self.assertEqual(found, TRIPS, n)

    def test_a_data_block_waits_evenly_but_for_the_last_leaders_longest_wait(self):
        for n in (4, 10):
            mean = (5.5 * 3 * (n - 1) - 6.5) / (3 * (n - 1) - 1)
            row = by_block("--nodes", str(n))["chain", "data"]
            self.assertEqual(row["mean"], round(mean, 2))

    def test_messages_are_those_that_the_rules_send(self):
        for n in (4, 10):
            rows = by_block("--nodes", str(n))
            for key, broadcasts in {
                ("best-effort", "value"): 1,
                ("consistent", "value"): 1 + n,
                ("consistent-linear", "value"): 3,
                ("broadcast", "value"): 1 + 2 * n,
                ("linear", "value"): 5,
                ("chain", "backbone"): 1 + 2 * n,
                ("chain", "new-view"): 1,
                ("chain", "data"): 1,
                ("chain-linear", "backbone"): 5,
                ("chain-direct", "new-view"): 1 + n,
                ("bullshark", "anchor"): 1 + n,
                ("bullshark-linear", "vote"): 3,
            }.items():
                self.assertEqual(rows[key]["messages"], broadcasts * (n - 1), (key, n))

    def test_bytes_are_those_of_the_wire_format(self):
        init = 2 + 12 + 4 + 1  # Version and tag, the instance, and a value of one byte.
        vote = init + 1 + 64
        self.assertEqual(by_block()["broadcast", "value"]["bytes"], 3 * init + 24 * vote)


class Conditions(unittest.TestCase):
    def test_a_crashed_leader_costs_the_timeout_and_the_view_change(self):
        for n in (4, 7):
            rows = by_block("--table", "crashed-leader", "--nodes", str(n))
            for protocol, lost in {
                "chain": 12 + 1,
                "chain-linear": 14 + 1,
                "chain-direct": 1 + 14 + 1 + 6,
                "chain-direct-linear": 1 + 16 + 1 + 6,
                "bullshark": 4 + 2,
                "bullshark-linear": 6 + 3,
                "bullshark-patient": 12 + 2,
                "bullshark-linear-patient": 14 + 3,
            }.items():
                usual = TRIPS[protocol.removesuffix("-patient")]
                leader = "anchor" if "anchor" in usual else "backbone"
                self.assertEqual(rows[protocol, leader]["max"], usual[leader][1], protocol)
                self.assertEqual(rows[protocol, "data"]["max"], usual["data"][1] + lost, protocol)

    def test_data_blocks_spread_while_the_leader_is_stuck_and_commit_afterwards(self):
        for protocol, resumes in {"chain": 22, "chain-linear": 30, "chain-direct": 31}.items():
            rows = [r for r in measure("--table", "stuck-leader") if r["protocol"] == protocol]
            self.assertEqual([r["spread"] for r in rows[1:]], [r["handed"] for r in rows[:-1]])
            self.assertEqual(rows[resumes - 1]["committed"], rows[10]["committed"])
            proposed = resumes - TRIPS[protocol]["backbone"][0]
            self.assertGreaterEqual(rows[resumes]["committed"], rows[proposed - 1]["spread"])

    def test_a_chain_view_is_one_bbca_over_uneven_links_too(self):
        rows = by_block("--table", "uneven-links")
        for chain, primitive, trips in (
            ("chain", "broadcast", [2, 2.72, 3.5]),
            ("chain-linear", "linear", [2.5, 4.88, 7.5]),
        ):
            for row in (rows[chain, "backbone"], rows[primitive, "value"]):
                self.assertEqual([row["min"], row["mean"], row["max"]], trips)

    def test_blocks_a_trip(self):
        n = 10
        rows = measure("--table", "scaling", "--nodes", str(n))
        found = {(row["protocol"], row["load"]): row["blocks"] for row in rows}
        for key, blocks in {
            ("chain", "idle"): (n + 1) / 3,
            ("chain", "loaded"): (n + 1) / 3 + 2 * n,
            ("chain-linear", "idle"): (n + 1) / 5,
            ("chain-direct", "idle"): 2 / 3,
            ("bullshark", "loaded"): n / 2,
            ("bullshark-linear", "loaded"): n / 3,
        }.items():
            self.assertEqual(found[key], round(blocks, 2), key)


class Usage(unittest.TestCase):
    def test_bad_options_are_named(self):
        for flag, value in (
            ("--nodes", "0"),
            ("--nodes", "3"),
            ("--nodes", "101"),
            ("--nodes", "-1"),
            ("--nodes", "4x"),
            ("--table", "three"),
        ):
            result = run(BBCA, "latency", flag, value)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertRegex(result.stderr, f"{flag} takes .*'{value}'")


class Page(unittest.TestCase):
    def check(self, *options):
        script = ROOT / "properties/latency/page.py"
        return run(sys.executable, "-B", script, "--bbca", BBCA, "--quick", *options)

    def test_the_page_and_its_plot_are_current(self):
        result = self.check()
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_wrong_figure_and_a_stale_plot_are_noticed(self):
        with tempfile.TemporaryDirectory() as folder:
            for name, old, new in (
                ("latency.md", "4 / 5.38", "4 / 5"),
                ("latency.svg", "4.5", "5"),
            ):
                copy = Path(shutil.copy(ROOT / "spec" / name, folder))
                copy.write_text(copy.read_text("utf-8").replace(old, new, 1), "utf-8")
            result = self.check("--spec", folder)
        self.assertEqual(result.returncode, 1)
        self.assertIn("latency.md is out of date", result.stderr)
        self.assertIn("latency.svg is out of date", result.stderr)
