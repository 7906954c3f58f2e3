"""`bbca conform`, `bbca node` and `bbca replay FILE -- COMMAND`, from outside."""

import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

BBCA = os.environ["BBCA"]
MISBEHAVE = Path(__file__).parent / "conform" / "misbehave.py"
SMALL = ["--nodes", "4", "--seed", "1", "--signatures", "ideal"]
BROADCAST = ["--protocol", "broadcast", "--cases", "40", "--jobs", "1", *SMALL]
CHAIN = ["--protocol", "chain", "--cases", "3", *SMALL]


def counts(report):
    if isinstance(report, dict):
        return {key: counts(value) for key, value in report.items() if key != "seconds"}
    return [counts(each) for each in report] if isinstance(report, list) else report


class Case(unittest.TestCase):
    """Every process that a test causes has its directory on its command line."""

    def setUp(self):
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory(suffix=" it's")))

    def program(self, how):
        return ["--", sys.executable, "-S", str(MISBEHAVE), how, str(self.directory)]

    def command(self, *arguments):
        out = ["--out", str(self.directory)] if arguments[0] in ("check", "conform") else []
        return [BBCA, arguments[0], *out, *arguments[1:]]

    def bbca(self, code, *arguments):
        result = subprocess.run(
            self.command(*arguments), capture_output=True, text=True, timeout=300, check=False
        )
        self.assertEqual(result.returncode, code, result.stdout[-2000:] + result.stderr)
        self.assertEqual(self.survivors(), [])
        return result

    def follow_hint(self, code, text):
        words = shlex.split(text.split("To see it again: ")[1])
        return self.bbca(code, *words[1:])

    def survivors(self):
        found = []
        for path in Path("/proc").glob("[0-9]*/cmdline"):
            try:
                if os.fsencode(self.directory) in path.read_bytes():
                    found.append(path.parent.name)
            except OSError:
                continue
        return found

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.05)


class Passing(Case):
    def test_the_reference_gives_the_counts_of_check(self):
        for options, mode in [
            (["--cases", "3", "--signatures", "ideal", "--seed", "1"], []),
            (
                ["--cases", "2", "--nodes", "4", "--signatures", "ed25519", "--seed", "2"],
                ["--mixed"],
            ),
            (["--protocol", "linear", "--cases", "100", "--jobs", "2", *SMALL], []),
        ]:
            with self.subTest(options):
                inside = self.bbca(0, "check", "--json", *options)
                outside = self.bbca(0, "conform", "--json", *options, *mode, "--", BBCA, "node")
                self.assertEqual(
                    counts(json.loads(outside.stdout)), counts(json.loads(inside.stdout))
                )

    def test_a_program_may_make_the_choices_that_the_specification_leaves_open(self):
        options = ["--json", "--cases", "3", "--nodes", "4", "--seed", "1"]
        result = self.bbca(0, "conform", *options, *self.program("modest"))
        report = json.loads(result.stdout)
        self.assertEqual([each["name"] for each in report["protocols"]], ["broadcast", "chain"])
        self.assertEqual(report["reached"]["real-signatures"], 6)
        self.assertRegex(result.stderr, "left out.*: linear, chain-linear, chain-direct")

    def test_only_what_a_program_supports_is_run(self):
        program = self.program("ideal-only")
        report = json.loads(
            self.bbca(0, "conform", "--json", "--cases", "1", "--nodes", "4", *program).stdout
        )
        self.assertEqual([each["name"] for each in report["protocols"]], ["linear"])
        for flag, name in [("--protocol", "chain"), ("--signatures", "ed25519")]:
            self.assertIn(
                f"does not list {name}", self.bbca(2, "conform", flag, name, *program).stderr
            )

    def test_mixed_runs_every_second_correct_node_outside(self):
        self.bbca(0, "conform", *BROADCAST, "--faulty", "0", "--mixed", *self.program("nothing"))
        self.assertEqual(sorted(path.name for path in self.directory.glob("n?")), ["n0", "n2"])

    def test_arguments_reach_the_program_unchanged(self):
        script = 'test "$1|$2|$3" = "[a,b]|--|--json" && exec "$0" node'
        self.bbca(0, "conform", *BROADCAST, "--", "sh", "-c", script, BBCA, "[a,b]", "--", "--json")


class Violations(Case):
    def test_a_bug_is_shrunk_saved_and_replayed(self):
        found = self.bbca(1, "conform", *BROADCAST, "--mixed", *self.program("never-adopts"))
        verdict = next(line for line in found.stdout.splitlines() if line.startswith("VIOLATED"))
        self.assertRegex(verdict, "complete-adopt|certificates")
        self.assertIn("| last words", found.stderr)
        self.assertIn(verdict, self.follow_hint(1, found.stdout).stdout)
        [saved] = map(str, self.directory.glob("*.json"))
        inside = self.bbca(0, "replay", saved)
        self.assertEqual(self.bbca(0, "replay", saved, "--", BBCA, "node").stdout, inside.stdout)
        self.assertIn(
            "does not list", self.bbca(2, "replay", saved, *self.program("ideal-only")).stderr
        )

    def test_a_crash_violates_no_crash(self):
        for how, cause in [("exit", "exited with status 3"), ("abort", "killed by signal 9")]:
            with self.subTest(how):
                result = self.bbca(1, "conform", *BROADCAST, "--shrink", "3", *self.program(how))
                self.assertRegex(result.stdout, f"VIOLATED no-crash.*crashes: it (was )?{cause}")
                self.assertIn("| last words", result.stderr)

    def test_a_timer_of_zero_stalls_the_chain(self):
        result = self.bbca(1, "conform", *CHAIN, "--shrink", "0", *self.program("zero-timer"))
        self.assertRegex(result.stdout, "VIOLATED (leader-completion|chain-growth)")


class Verdicts(Case):
    def assert_verdict(self, how, pattern, *options):
        with self.subTest(how):
            result = self.bbca(2, "conform", *(options or BROADCAST), *self.program(how))
            self.assertRegex(result.stderr, pattern)
            self.assertRegex(result.stderr, r"\| .*last words")
            self.assertLess(len(result.stderr), 10_000)
            self.assertNotIn("\x1b", result.stderr)
            return result

    def test_no_program(self):
        for arguments, cause in [
            (["conform"], "name the program"),
            (["conform", "--"], "name the program"),
            (["replay", "file", "--mixed"], "name the program"),
            (["check", "--", "true"], "only conform and replay"),
            (["conform", "--timeout", "0", "--", "true"], "--timeout takes"),
            (["conform", "--", str(self.directory / "absent")], "is missing.*No such file"),
            (["conform", "--", str(self.directory)], "cannot be started.*Permission denied"),
        ]:
            with self.subTest(arguments):
                self.assertRegex(self.bbca(2, *arguments).stderr, cause)

    def test_a_program_that_is_no_node(self):
        for script, cause in [
            ("exit 0", "crashes: it exited with status 0"),
            ("exec cat", "prints something else: no output has that type"),
            ("exec yes", "prints something else: it is not a JSON object"),
            ("exec cat /dev/zero", "floods"),
            ("sleep 100", "hangs"),
        ]:
            with self.subTest(script):
                timeout = "2" if cause == "hangs" else "60"
                command = ["sh", "-c", f"echo oops >&2; {script}", str(self.directory)]
                errors = self.bbca(2, "conform", "--timeout", timeout, "--", *command).stderr
                self.assertIn(cause, errors)
                self.assertIn("| oops", errors)

    def test_hangs(self):
        for how, pattern in [
            ("hang", 'hangs: no "done" within 2 s.*\n  input to n.: {"type":"receive"'),
            ("close", "hangs: it has closed its standard output"),
            ("no-newline", "hangs.*no newline after"),
            ("drip", "hangs"),
            ("errors", "hangs"),
        ]:
            self.assert_verdict(how, pattern, *BROADCAST, "--timeout", "2")

    def test_floods(self):
        self.assert_verdict("bytes", "floods its output: a line is longer")
        for how in ("lines", "padding", "storm"):
            self.assert_verdict(how, "floods its output: its nodes have printed more")
        self.assert_verdict("storm", "floods its output", *CHAIN)

    def test_prints_something_else(self):
        result = self.assert_verdict("text", "prints something else.*\n  output: .*got a message")
        self.assertIn("got a message", self.follow_hint(2, result.stderr).stderr)
        self.assert_verdict("twice", 'went on after its last "done"')
        self.assert_verdict("future", "names view 1152921504606846976", *CHAIN)

    def test_behaves_differently_on_replay(self):
        for how in ("random", "leaky"):
            self.assert_verdict(how, "behaves differently on replay.*\n  one printed")

    def test_a_crash_that_does_not_repeat_is_still_named(self):
        for jobs in ("1", "2"):
            (self.directory / "once").unlink(missing_ok=True)
            options = ["--protocol", "broadcast", "--cases", "40", "--shrink", "0", "--jobs", jobs]
            self.assert_verdict(
                "exit-once", "(?s)differently on replay.*status 4", *options, *SMALL
            )


class NothingIsLeftBehind(Case):
    OPTIONS = ("--protocol", "broadcast", "--cases", "40", "--jobs", "2", "--shrink", "0", *SMALL)

    def setUp(self):
        super().setUp()
        (self.directory / "descendants").touch()

    def test_after_a_verdict(self):
        for how, code in [("nothing", 0), ("exit", 1), ("text", 2)]:
            with self.subTest(how):
                self.bbca(code, "conform", *self.OPTIONS, *self.program(how))

    def test_after_a_signal(self):
        for send, number, code in [
            (os.killpg, signal.SIGINT, 130),  # Ctrl-C.
            (os.kill, signal.SIGTERM, 130),
            (os.killpg, signal.SIGKILL, -signal.SIGKILL),
            (os.kill, signal.SIGKILL, -signal.SIGKILL),
        ]:
            (self.directory / "hanging").unlink(missing_ok=True)
            command = self.command(
                "conform", *self.OPTIONS, "--timeout", "500", *self.program("hang")
            )
            with subprocess.Popen(
                command, stdout=subprocess.PIPE, text=True, process_group=0
            ) as run:
                try:
                    self.wait_until((self.directory / "hanging").exists)
                    self.assertGreater(len(self.survivors()), 6)
                finally:
                    send(run.pid, number)
                output, _ = run.communicate(timeout=120)
            self.assertEqual(run.returncode, code)
            if number != signal.SIGKILL:
                self.assertIn("Interrupted", output)
                self.assertEqual(self.survivors(), [])
            self.wait_until(lambda: not self.survivors())
