"""The plot of spec/latency.md. As plain SVG, the same figures give the same bytes anywhere."""

from typing import Any
from xml.etree import ElementTree

Row = dict[str, Any]  # An object of `bbca latency --json`.

WIDTH = 900
INK, GRID, CHAIN, BULLSHARK = "#222", "#ddd", "#0072b2", "#d55e00"
CURVES = {"handed": "#999", "spread": "#009e73", "committed": INK}
TIMELINES = {
    "chain": "chain (timeout 12)",
    "bullshark-patient": "bullshark-patient (timeout 12)",
    "bullshark": "bullshark (timeout 4)",
}


def by_protocol(rows: list[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row["protocol"], []).append(row)
    return groups


class Canvas:
    def __init__(self) -> None:
        self.root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg")
        self.root.attrib |= {"font-family": "sans-serif", "font-size": "13", "fill": INK}
        self.add("rect", width="100%", height="100%", fill="white")

    def add(self, tag: str, text: str | None = None, **attributes: float | str) -> None:
        element = ElementTree.SubElement(self.root, tag)
        element.text = text
        for name, value in attributes.items():
            shown = value if isinstance(value, str) else f"{round(value, 1):g}"
            element.set(name.replace("_", "-"), shown)

    def text(self, x: float, y: float, text: object, anchor: str = "start", **style: str) -> None:
        self.add("text", str(text), x=x, y=y + 4, text_anchor=anchor, **style)

    def line(self, points: list[tuple[float, float]], colour: str, width: float = 1) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.add("polyline", points=path, fill="none", stroke=colour, stroke_width=width)

    def span(self, least: float, mean: float, most: float, y: float, colour: str) -> None:
        if most > least:
            self.line([(least, y), (most, y)], colour, 3)
        self.add("circle", cx=mean, cy=y, r=4.5, fill=colour)

    def ring(self, x: float, y: float) -> None:
        self.add("circle", cx=x, cy=y, r=7, fill="none", stroke=INK)

    def svg(self, height: float) -> str:
        self.root.attrib |= {"viewBox": f"0 0 {WIDTH} {height:g}", "width": str(WIDTH)}
        ElementTree.indent(self.root)
        return ElementTree.tostring(self.root, encoding="unicode") + "\n"


def draw_trips(canvas: Canvas, rows: list[Row]) -> float:
    """Returns where the panel ends."""
    groups = by_protocol(rows)
    top, step, gap = 52, 18, 10
    bottom = top + step * len(rows) + gap * len(groups)
    most = int(max(row["max"] for row in rows)) + 1

    def x(trips: float) -> float:
        return 270 + (WIDTH - 300) * trips / most

    canvas.text(20, 24, "Trips to commit: 4 nodes, equal delays, no faults", font_weight="bold")
    canvas.span(480, 500, 520, 24, INK)
    canvas.text(528, 24, "least, mean, most")
    canvas.ring(690, 24)
    canvas.text(704, 24, "the paper's formula")
    for trips in range(most + 1):
        canvas.line([(x(trips), top - 6), (x(trips), bottom)], GRID)
        canvas.text(x(trips), bottom + 12, trips, "middle")
    y = top + step / 2
    for protocol, own in groups.items():
        colour = BULLSHARK if protocol.startswith("bullshark") else CHAIN
        canvas.text(20, y, protocol, fill=colour, font_weight="bold")
        for row in own:
            canvas.text(260, y, row["block"], "end")
            canvas.span(x(row["min"]), x(row["mean"]), x(row["max"]), y, colour)
            canvas.ring(x(row["paper"]), y)
            y += step
        y += gap
    return bottom + 30


def draw_timeline(canvas: Canvas, rows: list[Row], left: float, top: float, last: Row) -> None:
    """One protocol's payloads over time, on axes that reach to `last`."""

    def point(trip: float, payloads: float) -> tuple[float, float]:
        return left + 235 * trip / (last["trip"] + 1), top + 180 * (1 - payloads / last["handed"])

    for payloads in range(0, last["handed"] + 1, 50):
        canvas.line([point(0, payloads), point(last["trip"] + 1, payloads)], GRID)
        canvas.text(left - 6, point(0, payloads)[1], payloads, "end")
    for trip in range(0, last["trip"] + 1, 5):
        canvas.text(point(trip, 0)[0], top + 192, trip, "middle")
    canvas.text(left + 117, top + 210, "trips", "middle")
    for key, colour in CURVES.items():
        steps = [point(row["trip"] + end, row[key]) for row in rows for end in (0, 1)]
        canvas.line(steps, colour, 2)


def draw(trips: list[Row], timeline: list[Row]) -> str:
    canvas = Canvas()
    top = draw_trips(canvas, trips) + 20
    canvas.text(20, top, "Payloads so far, when a leader never proposes", font_weight="bold")
    for i, (key, colour) in enumerate(CURVES.items()):
        canvas.line([(480 + 110 * i, top), (504 + 110 * i, top)], colour, 2)
        canvas.text(510 + 110 * i, top, key)
    groups = by_protocol(timeline)
    last = max((groups[protocol][-1] for protocol in TIMELINES), key=lambda row: row["trip"])
    for i, (protocol, title) in enumerate(TIMELINES.items()):
        canvas.text(55 + 290 * i, top + 30, title)
        draw_timeline(canvas, groups[protocol], 55 + 290 * i, top + 45, last)
    return canvas.svg(top + 275)
