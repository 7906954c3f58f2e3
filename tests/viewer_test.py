"""`bbca replay --html` in headless Chromium, and `--itf` against the format's grammar."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from browser import Browser

BBCA = os.environ["BBCA"]
FORK = json.loads((Path(__file__).parent.parent / "properties/viewer/fork.json").read_text())
FIFTY_VIEWS = {
    "version": 1,
    "protocol": "chain",
    "nodes": 4,
    "faulty": [{"node": 2}],  # Silent.
    "after_gst": {"views": 50, "data_every": 9},
}
TWO_VALUES = {
    "version": 1,
    "protocol": "broadcast",
    "nodes": 4,
    "properties": ["consistency"],
    "faulty": [{"node": 0}, {"node": 3}],
    "schedule": [
        {"do": "probe", "nodes": [1]},
        {"do": "probe", "nodes": [1]},
        {"do": "attack", "send": "init", "to": [1], "value": 0},
        {"do": "attack", "send": "init", "to": [2], "value": 1},
        {"do": "attack", "send": "echo"},
        {"do": "attack", "send": "ready", "to": [2]},
        {"do": "deliver", "trips": 2},
        {"do": "probe", "nodes": [1]},
    ],
}
HOSTILE = (
    "</script><script>window.hacked = 1</script><!--<script><img src=x onerror='window.hacked=1'>"
    ' "\\ &lt; {{run}} ${1} \0\u2028 é 🙂\nsecond line'
)


def calm_run_of_each_protocol():
    usage = subprocess.run([BBCA, "check", "--protocol", "?"], capture_output=True, text=True)
    for name in re.search(r"one of (.*), not", usage.stderr)[1].split(", "):
        scenario = {"version": 1, "protocol": name, "nodes": 4, "signatures": "ed25519"}
        if name.startswith("chain"):
            yield scenario | {"after_gst": {"views": 3}}
        else:
            yield scenario | {"schedule": [{"do": "broadcast"}], "after_gst": {}}


class ReplayCase(unittest.TestCase):
    def replay(self, scenario, *options):
        """Runs in a new folder, which holds the scenario as in.json."""
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "in.json").write_text(json.dumps(scenario))
        command = [BBCA, "replay", "in.json", *options]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=300)

    def export(self, scenario, flag, name):
        """Keeps what --json says of the same run in `report`."""
        done = self.replay(scenario, "--json", flag, name)
        self.assertEqual(done.stderr, "")
        self.report = json.loads(done.stdout)
        self.assertEqual(done.returncode, 0 if self.report["ok"] else 1)
        return self.folder / name

    def steps_that(self, words):
        return [step["number"] for step in self.report["steps"] if re.search(words, step["text"])]


class PageTest(ReplayCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def open(self, scenario, address="", edit=lambda page: page):
        page = self.export(scenario, "--html", "out.html")
        page.write_text(edit(page.read_text("utf-8")), "utf-8")
        self.browser.open(page.as_uri() + address)

    def tearDown(self):
        self.assertEqual(self.browser.errors, [])
        self.assertEqual(self.browser.requests, [(self.folder / "out.html").as_uri()])

    def each(self, selector, value="element.textContent"):
        elements = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.browser.evaluate(f"{elements}.map(element => {value})")

    def step_after(self, *keys, shift=False):
        """The present step, on which the counter, the list and the drawing must agree."""
        for key in keys:
            self.browser.press(key, shift)
        number = int(self.each("#position")[0].split()[1])
        texts = [self.report["steps"][number - 1]["text"]] if number else []
        self.assertEqual(self.each("#steps .now span:last-child"), texts)
        self.assertEqual(self.each("#messages .step.now title"), [f"{number}. {t}" for t in texts])
        return number

    def skipped_views(self):
        return self.each("#dag .skipped", "Number(element.dataset.view)")

    def test_a_fork_is_highlighted(self):
        self.open(FORK)
        violation = self.report["violation"]
        rivals = re.findall(r"B1\.\w+", violation["cause"])
        self.assertEqual(self.step_after(), violation["step"])
        self.assertIn(violation["cause"], self.each("#verdict.violated")[0])
        self.assertCountEqual(self.each("#dag .block.wrong .name"), rivals)
        self.assertCountEqual(self.each("#logs .block.wrong .name"), rivals)
        self.assertEqual(self.each("#dag .block.wrong .order"), ["#1", "#1"])
        self.assertEqual(self.each("#logs .fork"), ["#1 fork"])
        self.assertEqual(
            self.each("#steps .wrong .number", "Number(element.textContent)"),
            self.steps_that("commits B1"),
        )
        self.assertEqual(len(self.each("#dag .spine.wrong")), 3)
        self.assertEqual(self.skipped_views(), [2])

        self.browser.press("ArrowLeft")
        self.assertEqual(self.each("#logs .fork, #dag .spine.wrong"), [])

    def test_every_message_is_an_arrow_between_the_right_lanes(self):
        self.open(FORK)
        lanes = self.each("#messages .lane", "element.getPointAtLength(0).y")
        ends = self.each(
            "#messages .message path", "[0, 1e6].map(length => element.getPointAtLength(length).y)"
        )
        drawn = [[min(range(4), key=lambda n: abs(lanes[n] - y)) for y in pair] for pair in ends]
        pattern = r"n(\d) receives .* from (?:faulty )?n(\d)"
        receipts = [re.match(pattern, step["text"]) for step in self.report["steps"]]
        self.assertEqual(drawn, [[int(each[2]), int(each[1])] for each in receipts if each])

    def test_the_dag_of_one_node_shows_its_own_order(self):
        self.open(FORK)
        for node, skipped in enumerate([[], [2]]):
            self.browser.press("n")
            numbered = self.each(
                "#dag .committed .order:not(:empty)",
                "[Number(element.textContent.slice(1)), element.parentNode.firstChild.textContent]",
            )
            log = self.browser.evaluate(f"logs[{node + 2}].map(commit => commit.block.name)")
            self.assertEqual([name for _, name in sorted(numbered)], log)
            self.assertEqual(len(log), [1, 7][node])
            self.assertEqual(self.skipped_views(), skipped)

    def test_keys_step_through_the_run(self):
        self.open(FORK, "#5")
        last = len(self.report["steps"])
        self.assertEqual(self.step_after(), 5)
        self.assertEqual(self.step_after("ArrowRight", "ArrowDown"), 7)
        self.assertEqual(self.step_after("ArrowLeft", "ArrowUp", "ArrowUp"), 4)
        self.assertEqual(self.step_after("Home", "ArrowLeft"), 0)
        self.assertEqual(self.each("#dag .committed .name"), ["genesis"])
        self.assertEqual(self.step_after("ArrowRight", shift=True), self.steps_that("probes")[0])
        self.assertEqual(self.step_after("PageUp"), self.steps_that("enters view 2")[0])
        self.assertEqual(self.step_after("PageDown"), self.steps_that("enters view 3")[0])
        self.assertEqual(self.step_after("v"), last)
        self.assertEqual(self.step_after("s"), self.steps_that("^n2 .*sends READY")[0])
        self.assertEqual(self.step_after("End", "ArrowRight"), last)
        self.assertEqual(self.step_after("?", "Home"), last)
        self.assertEqual(self.each("#keys", "element.open"), [True])

    def test_clicks_choose_a_step_or_a_block(self):
        self.open(FORK)
        self.browser.click("#messages .step.noadopt")
        self.assertEqual(self.step_after(), self.steps_that("probes")[0])
        self.browser.click("#verdict")
        self.assertEqual(self.step_after(), self.report["violation"]["step"])
        self.browser.click("#logs .block.wrong")
        self.assertIn("n2 as #1", self.each("#block:not([hidden])")[0])
        self.browser.press("Escape")
        self.assertEqual(self.each("#block:not([hidden])"), [])

    def test_a_broadcast_violation_is_highlighted(self):
        self.open(TWO_VALUES)
        self.assertEqual(self.report["violation"]["cause"], "n2 completed b and n1 adopted a")
        cells = ["a", "·", "noadopt, adopt a", "·", "b", "b", "·", "b"]
        self.assertEqual(self.each("#outcomes td"), cells)
        self.assertEqual(self.each("#outcomes td.wrong"), ["noadopt, adopt a", "b"])
        self.assertEqual(len(self.each("#messages .step.wrong")), 2)
        self.browser.press("Home")
        self.assertEqual(self.each("#outcomes td"), ["·"] * 8)

    def test_fifty_views_are_drawn_only_where_the_reader_looks(self):
        self.open(FIFTY_VIEWS, "#0")
        self.assertEqual(self.step_after(*["PageDown"] * 8), self.steps_that("enters view 8")[0])
        self.assertIn(6, self.skipped_views())
        self.assertEqual(self.step_after("End"), len(self.report["steps"]))
        self.assertIn("view 50 · n2", self.each("#dag .caption"))
        self.assertEqual(self.skipped_views()[-1], 46)
        self.assertEqual(self.each("#verdict.violated, .wrong"), [])
        self.assertLess(len(self.each("#messages .step")), len(self.report["steps"]) / 8)
        (left,) = self.each("#messages .step.now", "element.getBoundingClientRect().left")
        self.assertTrue(0 < left < 1400)

    def test_every_protocol_has_a_page(self):
        for scenario in calm_run_of_each_protocol():
            with self.subTest(scenario["protocol"]):
                self.open(scenario)
                self.assertEqual(self.step_after("ArrowLeft"), len(self.report["steps"]) - 1)
                self.assertNotEqual(self.each("#messages .step.complete, .step.commit"), [])
                self.tearDown()

    def test_blocks_that_nobody_delivers_are_dashed(self):
        attacks = [{"send": "orphans"}, {"send": "noadopt", "flaw": "outsider"}]
        schedule = [{"do": "attack", "to": [0], **attack} for attack in attacks]
        self.open(FIFTY_VIEWS | {"schedule": schedule, "after_gst": {"views": 2}})
        self.assertIn("outsider", self.each("#dag .names div"))
        self.assertEqual(len(self.each("#dag .undelivered")), 2)
        self.browser.click("#dag .undelivered.data")
        self.assertIn("no correct node saw", self.each("#block")[0])

    def test_a_run_without_steps_has_a_page(self):
        self.open({"version": 1, "protocol": "broadcast", "nodes": 1})
        self.assertEqual(self.step_after("End", "PageDown", "s", "v", "n"), 0)

    def test_hostile_text_stays_text(self):
        # No scenario chooses these bytes, but a program under test can.
        def plant(page):
            text = json.dumps(HOSTILE).replace("<", "\\u003c")
            return re.sub(r'"(payload|cause|text)":"[^"]*"', lambda m: f'"{m[1]}":{text}', page)

        self.open(FORK | {"about": HOSTILE}, edit=plant)
        self.assertEqual(self.each("#about"), [HOSTILE])
        self.browser.click("#logs .block")
        for place in ("#verdict", "#steps .now", "#block", "#messages .step.now title"):
            self.assertIn(HOSTILE, self.each(place)[0])
        self.assertEqual(self.each("img, script", "element.id"), ["run", ""])
        self.assertIsNone(self.browser.evaluate("window.hacked"))


def from_itf(value):
    """Refuses what is outside ADR-015, and bare numbers, which newer tools refuse too."""
    match value:
        case bool() | str():
            return value
        case list():
            return [from_itf(item) for item in value]
        case {"#bigint": str(digits)} if len(value) == 1 and re.fullmatch(r"-?[0-9]+", digits):
            return int(digits)
        case {"#tup": list(items)} if len(value) == 1:
            return tuple(from_itf(items))
        case {"#set": list(items)} if len(value) == 1 and len(set(from_itf(items))) == len(items):
            return set(from_itf(items))
        case {"#map": list(pairs)} if len(value) == 1:
            return dict(from_itf(pairs))
        case dict() if not any(name.startswith("#") for name in value):
            return {name: from_itf(field) for name, field in value.items()}
    raise AssertionError(f"not an ITF expression: {value}")


class ItfTest(ReplayCase):
    def states(self, scenario):
        trace = json.loads(self.export(scenario, "--itf", "out.itf.json").read_bytes())
        self.meta = trace["#meta"]
        self.assertEqual(list(self.meta["varTypes"]), trace["vars"])
        for index, state in enumerate(trace["states"]):
            self.assertEqual(state.pop("#meta"), {"index": index})
            self.assertEqual(list(state), trace["vars"])
        states = from_itf(trace["states"])
        self.assertEqual(
            [(state["step"]["node"], state["step"]["text"]) for state in states],
            [(-1, "")] + [(step["node"], step["text"]) for step in self.report["steps"]],
        )
        return states

    def test_a_fork_shows_in_the_last_state(self):
        first, *_, last = self.states(FORK | {"about": HOSTILE})
        of_n3, of_n2 = re.findall(r"B1\.\w+", self.report["violation"]["cause"])
        self.assertEqual((first["view"], first["committed"]), ({2: 0, 3: 0}, {2: [], 3: []}))
        self.assertEqual(last["view"], {2: 2, 3: 4})
        ((view, third),) = last["completed"][3]
        self.assertEqual((view, last["committed"]), (3, {2: [of_n2], 3: [of_n3, third]}))
        self.assertEqual(last["noadopted"], {2: set(), 3: {2}})
        self.assertIn({"kind": "commit", "view": 1, "value": of_n2}, last["step"]["events"])
        self.assertEqual(self.meta["status"], "violation")
        self.assertEqual(self.meta["property"], "prefix-consistency")
        self.assertEqual(self.meta["about"], HOSTILE)

    def test_answers_to_probes_are_sets(self):
        last = self.states(TWO_VALUES)[-1]
        self.assertEqual(last["noadopted"], {1: {1}, 2: set()})
        self.assertEqual(last["adopted"], {1: {(1, "a")}, 2: set()})
        self.assertEqual(last["completed"], {1: set(), 2: {(1, "b")}})

    def test_every_protocol_has_a_trace(self):
        for scenario in calm_run_of_each_protocol():
            with self.subTest(scenario["protocol"]):
                last = self.states(scenario)[-1]
                self.assertEqual(self.meta["status"], "ok")
                self.assertTrue(last["step"]["afterGst"])
                self.assertTrue(all(last["completed"].values()))


class RefusalTest(ReplayCase):
    def check_refused(self, scenario, options, cause):
        done = self.replay(scenario, *options)
        self.assertEqual(done.returncode, 2)
        self.assertIn(cause, done.stderr)
        self.assertEqual(json.loads((self.folder / "in.json").read_text()), scenario)

    def test_a_file_that_cannot_be_written_is_named(self):
        for flag in ("--html", "--itf"):
            self.check_refused(FORK, [flag, "missing/out"], "cannot write missing/out: No such")
            self.check_refused(FORK, [flag, "./in.json"], "would overwrite the scenario")
        self.check_refused(FORK, ["--html", "out", "--itf", "out"], "would overwrite the page")

    def test_too_long_a_run_is_refused(self):
        long = FIFTY_VIEWS | {"nodes": 31, "faulty": [], "after_gst": {"views": 80}}
        self.check_refused(long, ["--html", "out"], "at most 200000")
        self.assertFalse((self.folder / "out").exists())
