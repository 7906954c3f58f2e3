"""misbehave.py HOW DIRECTORY: `$BBCA node`, with one fault. DIRECTORY is for scratch files."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

HOW, DIRECTORY = sys.argv[1:3]
DONE = {"type": "done"}
IDLE_INIT = "0101" + "00" * 16
FUTURE_WISH = "010902" + "10" + "00" * 7


def say(*outputs):
    print("\n".join(json.dumps(each) for each in outputs), flush=True)


def for_ever(text, pause=0.0):
    while True:
        print(text, end="", flush=True)
        time.sleep(pause) if pause else None


def hang():
    Path(DIRECTORY, "hanging").touch()
    time.sleep(600)


def leave_descendants():
    """One stays in the process group, and one escapes it as a daemon does."""
    for escapes in (False, True):
        if os.fork() == 0:
            if escapes:
                os.setsid()
                if os.fork() != 0:
                    os._exit(0)
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            time.sleep(120)
            os._exit(0)


def first_time_only():
    try:
        Path(DIRECTORY, "once").touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


# What to do in place of answering a `receive`.
INSTEAD = {
    "exit": lambda: sys.exit(3),
    "abort": lambda: os.kill(os.getpid(), signal.SIGKILL),
    "hang": hang,
    "close": lambda: (os.close(1), hang()),
    "no-newline": lambda: (print('{"type":"done"}', end="", flush=True), hang()),
    "drip": lambda: for_ever('{"type":"dropped","from":0,"reason":"evicted"}\n', 0.02),
    "lines": lambda: for_ever('{"type":"dropped","from":0,"reason":"evicted"}\n' * 100),
    "padding": lambda: for_ever(
        '{"type":"dropped","from":0,"reason":"evicted"}' + " " * 10**6 + "\n"
    ),
    "bytes": lambda: for_ever("x" * 65536),
    "errors": lambda: [print("last words " * 1000, file=sys.stderr) for _ in iter(int, 1)],
    "text": lambda: print("\x1b[2Jgot a message", flush=True),
    "twice": lambda: os.write(1, b'{"type":"done"}\n' * 2),
}


def changed(given, outputs, steps):
    kind = given["type"]
    if HOW == "modest" and kind == "hello":
        return []
    if HOW == "ideal-only" and kind == "hello":
        return [{"type": "supports", "protocols": ["linear"], "signatures": ["ideal"]}]
    if kind in ("hello", "reset"):
        return outputs
    if HOW == "storm" and kind == "receive":
        return [*outputs, {"type": "send", "message": IDLE_INIT}]
    if HOW == "random":
        return [{"type": "dropped", "from": 0, "reason": "evicted"}] * (
            os.urandom(1)[0] % 4
        ) + outputs
    if HOW == "leaky" and steps > 300:
        return [{"type": "dropped", "from": 0, "reason": "evicted"}, *outputs]
    if HOW == "exit-once" and first_time_only():
        sys.exit(4)
    if HOW == "never-adopts":
        return [
            {**each, "certificate": None} if each["type"] == "probed" else each for each in outputs
        ]
    if HOW == "zero-timer":
        return [{**each, "duration": 0} if each["type"] == "timer" else each for each in outputs]
    if HOW == "future":
        return [*outputs, {"type": "send", "message": FUTURE_WISH}]
    if HOW == "modest":
        return [each for each in open_choices(outputs) if each["type"] not in left_out()]
    return outputs


def left_out():
    return ("deliver", "dropped", "probed") if "delta" in settings else ("dropped",)


def open_choices(outputs):
    """Sends come last, each to one node, in upper case, and with the fields in any order."""
    yield from (each for each in outputs if each["type"] != "send")
    for each in (each for each in outputs if each["type"] == "send"):
        for to in [each["to"]] if "to" in each else reversed(range(len(settings["keys"]))):
            fields = {("type", "send"), ("to", to), ("message", each["message"].upper())}
            yield dict(fields)


print("last words", file=sys.stderr, flush=True)
if Path(DIRECTORY, "descendants").exists():
    leave_descendants()
node = subprocess.Popen(
    [os.environ["BBCA"], "node"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
)
settings = {}
for steps, line in enumerate(sys.stdin):
    given = json.loads(line)
    if given["type"] == "reset":
        settings = given
        Path(DIRECTORY, f"n{given['node']}").touch()
    if given["type"] == "receive" and HOW in INSTEAD:
        INSTEAD[HOW]()
        continue
    print(line, end="", file=node.stdin, flush=True)
    outputs = list(iter(lambda: json.loads(node.stdout.readline()), DONE))
    say(*changed(given, outputs, steps), DONE)
