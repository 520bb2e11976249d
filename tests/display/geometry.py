"""Random systems, and the checks that any drawing must pass."""

from itertools import combinations, pairwise

from reldsl.display.drawing.shapes import Shape

HOLLOW = (Shape.FRAME, Shape.PANEL, Shape.SHEET)
LAWS = ["0.9", "0.99999", "weibull(shape=2, scale=100)", "exponential(mean=1000)", "fails(0.001)"]


def random_spec(random, blocks, words=("series", "series", "parallel", "kofn", "network", "standby", "of", "named")):
    lines, made, shareable = [], [], []

    def component(may_share):
        if may_share and shareable and random.random() < 0.1:
            return random.choice(shareable)
        made.append(name := f"{random.choice(['X', 'pump_', 'gearbox_housing'])}{len(made)}")
        shareable.extend([name] * may_share)
        lines.append(f"{name} = {random.choice(LAWS)}")
        return name

    def block(size, may_share):
        if size == 1:
            return component(may_share)
        word = random.choice(words)
        if word == "of":
            return f"parallel({random.choice([2, 3, 50])} of {block(max(1, size // 3), False)})"
        if word == "named":
            inner = block(size, may_share)
            made.append(name := f"unit{len(made)}")
            lines.append(f"{name} = series({inner})")
            return name
        count = random.randint(2, min(size, 12 if word == "network" else 5))
        ends = [0, *sorted(random.sample(range(1, size), count - 1)), size]
        parts = [block(b - a, may_share and word != "standby") for a, b in pairwise(ends)]
        if word == "network":
            return random_network(random, parts)
        return f"{word}({f'{random.randint(1, count)}, ' * (word == 'kofn')}{', '.join(parts)})"

    system = block(blocks, True)
    return "\n".join([*lines, f"series({system})"])


def random_network(random, parts):
    """Any arcs at all: loops, parallel arcs, dead ends and arcs that run backwards."""
    nodes = ["s", *[f"n{i}" for i in range(random.randint(0, 1 + len(parts) // 2))], "t"]
    route = ["s", *random.sample(nodes[1:-1], random.randint(0, len(nodes) - 2)), "t"]
    ends = list(pairwise(route))
    ends += [(random.choice(nodes), random.choice(nodes)) for _ in range(len(parts) - len(ends) + random.randint(0, 1))]
    failing = [f"{random.choice(route)}: {parts[-1]}"] if random.random() < 0.2 else []
    blocks = [f": {part}" for part in parts[: len(parts) - len(failing)]] + [""] * len(ends)
    arcs = [f"{a} {random.choice(['->', '<->'])} {b}{block}" for (a, b), block in zip(ends, blocks, strict=False)]
    return f"network({', '.join(arcs + failing)})"


def overlap(a, b, slack=0.01):
    across = min(a.x + a.width, b.x + b.width) - max(a.x, b.x)
    down = min(a.y + a.height, b.y + b.height) - max(a.y, b.y)
    return across > slack and down > slack


def holds(outer, inner, slack=0.6):
    return (
        outer.x - slack <= inner.x
        and outer.y - slack <= inner.y
        and inner.x + inner.width <= outer.x + outer.width + slack
        and inner.y + inner.height <= outer.y + outer.height + slack
    )


def crosses(start, end, box, slack=0.5):
    """Whether a segment passes through the inside of a rectangle."""
    low, high = 0, 1
    for a, b, near, size in ((start[0], end[0], box.x, box.width), (start[1], end[1], box.y, box.height)):
        near, far = near + slack, near + size - slack
        if a == b:
            if not near < a < far:
                return False
        else:
            first, last = sorted([(near - a) / (b - a), (far - a) / (b - a)])
            low, high = max(low, first), min(high, last)
    return low < high


def faults(sketch):
    """Everything in a drawing that overlaps or is clipped."""
    solid = [box for box in sketch.boxes if box.shape not in HOLLOW]
    frames = [box for box in sketch.boxes if box.shape in (Shape.FRAME, Shape.PANEL)]
    nodes = [box for box in solid if box.shape is Shape.NODE]
    found = [
        ("overlap", a, b) for things in (solid, sketch.labels) for a, b in combinations(things, 2) if overlap(a, b)
    ]
    for thing in [*solid, *frames, *sketch.labels]:
        if thing.x < 0 or thing.y < 0 or thing.x + thing.width > sketch.width or thing.y + thing.height > sketch.height:
            found.append(("clipped", thing))
        around = [box for box in frames + solid if overlap(box, thing)]
        found += [("astride", thing, box) for box in around if not holds(box, thing) and not holds(thing, box)]
    obstacles = [box for box in solid if box.shape in (Shape.BLOCK, Shape.AND, Shape.OR, Shape.TRANSFER)]
    obstacles += [label for label in sketch.labels if not any(holds(node, label) for node in nodes)]
    for wire in sketch.wires:
        found += [("clipped", wire) for x, y in wire.points if not (0 < x < sketch.width and 0 < y < sketch.height)]
        ends = wire.points[0], wire.points[-1]
        passed = [node for node in nodes if (node.x + node.width / 2, node.y + node.height / 2) not in ends]
        for start, end in pairwise(wire.points):
            found += [("crossed", wire, thing) for thing in obstacles + passed if crosses(start, end, thing, 1)]
    return found
