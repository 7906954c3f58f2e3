"""`bbca check` and `bbca replay`, as a user meets them."""

import json
import os
import pty
import select
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

BBCA = os.environ["BBCA"]
SAMPLE = Path(__file__).parent / "scenarios" / "fetch-ignored.json"
PRIMITIVE = {"validity", "consistency", "complete-adopt", "integrity"}
CHAIN = {
    "prefix-consistency",
    "chain-growth",
    "censorship-resistance",
    "view-synchronization",
    "causal-order",
}
QUICK = "check --protocol broadcast --cases 200"


def counts(report):
    """All that a report counts, by name."""
    checked = {each["name"]: each["checked"] for each in report["properties"]}
    return {key: report[key] for key in ("cases", "deliveries")} | checked | report["reached"]


class CommandTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_bbca(self, words, *more, code=0):
        done = subprocess.run(
            [BBCA, *words.split(), *more],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        self.assertEqual(done.returncode, code, done.stderr or done.stdout[-2000:])
        return done

    def output(self, words, *more, code=0):
        done = self.run_bbca(words, *more, code=code)
        self.assertEqual(done.stderr, "")
        return done.stdout

    def report(self, words, *more, code=0):
        return json.loads(self.output(words, *more, "--json", code=code))

    def refusal(self, words, *more):
        done = self.run_bbca(words, *more, code=2)
        self.assertEqual(done.stdout, "")
        return done.stderr


class Check(CommandTest):
    def test_a_pass_prints_the_table_and_the_seed_and_saves_nothing(self):
        text = self.output(f"{QUICK} --seed 5")
        for row in [*PRIMITIVE, "twins", "equivocating-sender", "seconds"]:
            self.assertRegex(text, rf"(?m)^ *{row} +\d")
        self.assertIn("200 sampled cases (seed 5,", text)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_json_covers_every_protocol_and_property(self):
        report = self.report("check --cases 20 --seed 1")
        protocols = [each["name"] for each in report["protocols"]]
        self.assertLessEqual({"broadcast", "linear", "chain", "chain-direct"}, set(protocols))
        self.assertIs(report["ok"], True)
        self.assertEqual((report["version"], report["seed"]), (1, 1))
        self.assertEqual(report["cases"], 20 * len(protocols))
        self.assertGreater(report["deliveries"], report["cases"])
        self.assertIsInstance(report["seconds"], float)
        self.assertLessEqual(PRIMITIVE | CHAIN, {each["name"] for each in report["properties"]})
        for each in report["properties"]:
            self.assertGreater(each["checked"], 0, each)
            self.assertEqual(each["violations"], 0, each)
        self.assertGreater(report["reached"]["fetch"], 0)

    def test_some_cases_use_ed25519_unless_told_otherwise(self):
        def real(words):
            report = self.report(f"check --protocol broadcast --seed 1 {words}")
            return report["reached"]["real-signatures"]

        self.assertIn(real("--cases 1000"), range(1, 1000))
        self.assertEqual(real("--cases 1000 --signatures ideal"), 0)
        self.assertEqual(real("--cases 20 --signatures ed25519"), 20)

    def test_the_printed_seed_repeats_the_run_with_any_jobs(self):
        first = self.report(QUICK)
        for jobs in (1, 2, 7):
            again = self.report(f"{QUICK} --seed {first['seed']} --jobs {jobs}")
            self.assertEqual(counts(again), counts(first), first["seed"])

    def test_a_seed_is_read_in_decimal_up_to_the_largest(self):
        for text in ("010", str(2**64 - 1)):
            self.assertEqual(self.report(f"{QUICK} --seed {text}")["seed"], int(text))

    def test_shards_add_up_to_the_whole(self):
        whole = counts(self.report(f"{QUICK} --seed 3"))
        parts = [counts(self.report(f"{QUICK} --seed 3 --shard {i}/3")) for i in (1, 2, 3)]
        self.assertEqual({key: sum(part[key] for part in parts) for key in whole}, whole)
        self.assertTrue(all(part["cases"] > 0 for part in parts))

    def test_a_duration_ends_a_run_that_has_no_other_end(self):
        report = self.report("check --protocol broadcast --duration 1 --jobs 1 --seed 1")
        self.assertGreaterEqual(report["seconds"], 1)
        self.assertGreater(report["cases"], 0)
        self.assertIs(report["interrupted"], False)

    def test_ctrl_c_gives_a_summary_and_leaves_no_process(self):
        for jobs, send in ((1, os.killpg), (2, os.killpg), (2, os.kill)):
            with self.subTest(jobs=jobs, send=send.__name__):
                terminal, stderr = pty.openpty()
                self.addCleanup(os.close, terminal)
                self.addCleanup(os.close, stderr)
                words = f"check --protocol chain --duration 200 --seed 1 --jobs {jobs}"
                with subprocess.Popen(
                    [BBCA, *words.split()],
                    cwd=self.folder,
                    stdout=subprocess.PIPE,
                    stderr=stderr,
                    encoding="utf-8",
                    start_new_session=True,
                ) as process:
                    self.assertTrue(select.select([terminal], [], [], 100)[0], "no progress line")
                    progress = os.read(terminal, 1000)
                    send(process.pid, signal.SIGINT)
                    text = process.communicate(timeout=100)[0]
                self.assertRegex(progress, rb"chain: \d+ cases")
                self.assertEqual(process.returncode, 130)
                self.assertRegex(text, r"Interrupted\. No violation in [1-9]\d* .*seed 1")
                self.assertRaises(ProcessLookupError, os.killpg, process.pid, 0)

    def test_bad_usage_is_refused_with_its_cause(self):
        (self.folder / "plain").touch()
        for words, cause in [
            ("--nodes 0", "--nodes takes a whole number from 1"),
            ("--nodes 129", "to 128, not '129'"),
            ("--cases -1", "--cases takes a whole number"),
            ("--cases 0", "--cases takes a whole number"),
            ("--seed 1e99", "--seed takes a whole number"),
            (f"--seed {2**64}", "--seed takes a whole number"),
            ("--jobs 0", "--jobs takes a whole number"),
            ("--duration 1.5", "--duration takes a whole number"),
            ("--nodes 4 --faulty 4", "leaves no correct node"),
            ("--protocol raft", "one of broadcast, linear, chain"),
            ("--signatures rsa", "one of ideal, ed25519"),
            ("--only speed", "not 'speed'"),
            ("--protocol broadcast --only chain-growth", "no property of that protocol"),
            ("--shard 1/2", "--shard needs --seed"),
            ("--seed 1 --shard 3/2", "from 1 to 2, not '3'"),
            ("--seed 1 --shard 2", "--shard takes I/N"),
            ("--out plain", "is not a directory"),
            ("--colour", "--colour"),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.refusal(f"check {words}"))
        self.assertIn("replay", self.refusal(""))
        self.assertIn("FILE", self.refusal("replay"))


class Violation(CommandTest):
    def found_saved_and_replayed(self, words, name):
        report = self.report(f"check {words} --out found/here", code=1)
        self.assertIs(report["ok"], False)
        self.assertEqual(report["violation"]["property"], name)
        violated = [each["name"] for each in report["properties"] if each["violations"]]
        self.assertEqual(violated, [name])
        self.assertRegex(report["file"], r"^found/here/[-\w]+\.json$")
        replayed = self.report("replay", report["file"], code=1)
        self.assertEqual(replayed["violation"], report["violation"])
        self.assertEqual(replayed["steps"], report["steps"])
        return report["steps"]

    def test_two_faulty_of_four_break_consistency_within_20_steps(self):
        for seed in range(1, 11):
            with self.subTest(seed=seed):
                words = f"--protocol broadcast --nodes 4 --faulty 2 --seed {seed}"
                self.assertLessEqual(len(self.found_saved_and_replayed(words, "consistency")), 20)

    def test_three_faulty_of_seven_break_consistency(self):
        words = "--protocol broadcast --nodes 7 --faulty 3 --seed 1"
        self.found_saved_and_replayed(words, "consistency")

    def test_two_faulty_of_four_fork_the_chain(self):
        for seed in (1, 2, 3):
            words = f"--protocol chain --nodes 4 --faulty 2 --seed {seed}"
            steps = self.found_saved_and_replayed(words, "prefix-consistency")
            committers = {step["node"] for step in steps if "commits" in step["text"]}
            self.assertEqual(len(committers), 2)
            self.assertLess(len(steps), 100)

    def test_the_text_has_steps_property_and_seed_for_any_jobs(self):
        words = "check --protocol broadcast --nodes 4 --faulty 2 --seed 9"
        text = self.output(f"{words} --jobs 1", code=1)
        self.assertRegex(text, r"(?m)^ +1\. n\d ")
        self.assertIn("VIOLATED consistency", text)
        self.assertIn("seed 9", text)
        [saved] = (self.folder / "counterexamples").iterdir()
        self.assertIn(f"bbca replay counterexamples/{saved.name}", text)
        self.assertTrue(text.startswith(self.output("replay", saved, code=1)))
        self.assertEqual(self.output(f"{words} --jobs 3", code=1), text)

    def test_a_scenario_that_cannot_be_saved_is_printed(self):
        (self.folder / "plain").touch()
        words = "check --protocol broadcast --nodes 4 --faulty 2 --seed 1 --out plain/inside"
        error, scenario = self.run_bbca(words, code=1).stderr.split("\n", 1)
        self.assertIn("cannot write plain/inside/", error)
        self.assertEqual(json.loads(scenario)["nodes"], 4)


def scenario(**fields):
    return json.dumps({"version": 1, "protocol": "chain", "nodes": 4} | fields)


class ScenarioFile(CommandTest):
    def saved(self, content):
        path = self.folder / "edited.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def assert_refused(self, cases):
        for content, cause in cases:
            with self.subTest(cause):
                self.assertIn(cause, self.refusal("replay", self.saved(content)))

    def test_any_encoding_and_line_end_gives_the_same_result(self):
        text = SAMPLE.read_text(encoding="utf-8").replace("Faulty", "Δ ≥ 𝟙: faulty")
        expected = self.output("replay", self.saved(text))
        self.assertIn("Δ ≥ 𝟙", expected)
        for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            for mark in ("", "\ufeff"):
                for end in ("\n", "\r\n", "\r"):
                    with self.subTest(encoding=encoding, mark=mark, end=end):
                        content = (mark + text.replace("\n", end)).encode(encoding)
                        self.assertEqual(self.output("replay", self.saved(content)), expected)

    def test_the_order_of_fields_does_not_matter(self):
        fields = json.loads(SAMPLE.read_text(encoding="utf-8"))
        reordered = self.saved(json.dumps(fields, sort_keys=True, indent="\t"))
        expected = SAMPLE.with_suffix(".txt").read_text(encoding="utf-8")
        self.assertEqual(self.output("replay", reordered), expected)

    def test_control_characters_do_not_reach_the_terminal(self):
        self.assertNotIn("\x1b", self.output("replay", self.saved(scenario(about="\x1b[2J"))))
        self.assertNotIn("\x1b", self.refusal("replay", self.saved(scenario(**{"\x1b[2J": 1}))))
        for name in ("\x9b2J", "x" + "é" * 100):  # The second is cut inside a character.
            error = self.refusal("replay", self.saved(scenario(**{name: 1})))
            self.assertTrue(error.strip().isprintable(), error)

    def test_a_missing_empty_or_truncated_file_is_refused(self):
        self.assertRegex(self.refusal("replay nothing.json"), "nothing.json: .*No such file")
        self.assertIn("Is a directory", self.refusal("replay ."))
        text = SAMPLE.read_text(encoding="utf-8").rstrip()
        self.assert_refused(
            [
                ("", "edited.json: the file is empty"),
                ("\ufeff\r\n", "the file is empty"),
                (text[:-1], "unexpected end of input"),
                (text.encode("utf-16")[:-1], "cut short"),
                (text + "\0junk", "NUL"),
                (text.replace('"nodes": 4,', '"nodes": 4'), "line 6"),
                (text.replace("Faulty", "Défaut").encode("latin-1"), r"line 3 has the byte \xe9"),
                *((text[:end], "not valid JSON") for end in range(1, len(text), 37)),
            ]
        )

    def test_an_unknown_missing_or_repeated_field_is_refused_with_its_place(self):
        moves = [{"do": "timeout"}, {"do": "deliver", "trips": 1}]
        self.assert_refused(
            [
                (scenario().replace("nodes", "nodse"), "nodse: unknown field"),
                (scenario(schedule=moves).replace("trips", "trip"), "schedule[1].trip: unknown"),
                (scenario(after_gst={"view": 3}), "after_gst.view: unknown field"),
                ('{"protocol": "chain", "nodes": 4}', "version: this field is missing"),
                ('{"version": 1, "protocol": "chain"}', "nodes: this field is missing"),
                (scenario(schedule=[{}]), "schedule[0].do: this field is missing"),
                (scenario(schedule=[{"do": "attack"}]), "schedule[0].send: this field is missing"),
                (scenario(seed=4).replace("seed", "nodes"), "nodes: this field is given twice"),
                (scenario(schedule=moves).replace("trips", "do"), "schedule[1].do: this field is"),
            ]
        )

    def test_a_wrong_value_is_refused_with_its_place(self):
        def move(do, **fields):
            return scenario(schedule=[{"do": do, **fields}])

        self.assert_refused(
            [
                ("[]", "the top level: expected an object"),
                (scenario(version=2), "version: expected 1"),
                (scenario(protocol="Chain"), "protocol: expected one of broadcast"),
                (scenario(about=7), "about: expected a string"),
                *(
                    (scenario(nodes=wrong), "nodes: expected a whole number from 1 to 128")
                    for wrong in (0, -1, 129, 4.5, "4", None, True, 2**32 + 4, 2**64 + 4)
                ),
                (scenario(schedule={}), "schedule: expected a list"),
                (move("jump"), "schedule[0].do: expected one of deliver"),
                (move("probe"), "schedule[0].do: protocol chain has no move probe"),
                (
                    move("deliver", to=[0, 4]),
                    "schedule[0].to[1]: expected a whole number from 0 to 3",
                ),
                (move("deliver", kinds=["ECHO"]), "schedule[0].kinds[0]: expected one of init"),
                (move("deliver", duplicate=1), "schedule[0].duplicate: expected true or false"),
                (scenario(faulty=[{"node": 1}] * 2), "faulty: a node is listed twice"),
                (scenario(nodes=1, faulty=[{"node": 0}]), "faulty: at least one node"),
                (scenario(leaders=[0, 1, 2]), "leaders: every node must have a turn"),
                (scenario(senders=[]), "senders: there are from 1"),
                (scenario(after_gst={"fastest": 5}), "after_gst.fastest: expected a whole number"),
                (
                    scenario(after_gst={"fastest": 3, "slowest": 2}),
                    "after_gst.slowest: it is below",
                ),
                (scenario(after_gst={"links": [[1]]}), "after_gst.links: expected a row"),
            ]
        )

    def test_a_file_past_a_limit_is_refused_before_it_runs(self):
        self.output("replay", self.saved(scenario().ljust(4 << 20)))
        flood = {"send": "siblings", "count": 100_000}
        large = {"nodes": 128, "faulty": [{"node": 0}]}
        self.assert_refused(
            [
                (scenario().ljust((4 << 20) + 1), "larger than the limit of 4 MiB"),
                ("[" * 2_000_000, "nested more than 8 levels"),
                ('{"a":' * 500_000, "a.a.a.a.a.a.a.a: nested more than 8 levels"),
                (scenario(schedule=[{"do": "timeout"}] * 10_001), "schedule: a list has at most"),
                (scenario(**large, schedule=[{"do": "attack"} | flood]), "schedule[0].count"),
                (scenario(**large, after_gst={"attacks": [flood]}), "after_gst.attacks[0].count"),
                (scenario(after_gst={"attacks": [flood] * 101}), "after_gst.attacks: at most 100"),
            ]
        )
        self.assertIn("larger than the limit", self.refusal("replay /dev/zero"))

    def test_a_short_file_that_asks_for_a_huge_run_meets_a_limit(self):
        payloads = [{"do": "payload"}]
        chains = [{"do": "attack", "send": "chain", "count": 7000}] * 100
        idle = {"views": 100_000, "fastest": 1000}
        self.assert_refused(
            [
                (scenario(after_gst={"views": 100_000}), "1000000 recorded steps and effects"),
                (scenario(nodes=1, delta=1000, after_gst=idle), "10000000 ticks"),
                (scenario(nodes=128, schedule=payloads * 1000), "5000000 "),
                (scenario(nodes=128, faulty=[{"node": 0}], schedule=chains), "blocks times nodes"),
            ]
        )
