"""Small exercises for the tests."""

import json

PUMPS = '''
title = "Two pumps and a valve"
text = "Either of the pumps A and B can feed the valve V. A pump works with probability $p = {{p}}$, V with 0.95."
spec = """
p = 0.9
A, B = p
V = 0.95
series(parallel(A, B), V)
"""

[vary]
p = { from = 0.80, to = 0.95, step = 0.01 }

[[part]]
id = "a"
text = "Write the system as a spec."
ask = "structure_function"
points = 2

[[part]]
id = "b"
text = "How reliable is it?"
ask = "reliability"
hints = ["Reduce the pumps first.", 'Two in parallel give $1 - (1 - {{p}})^2$.']
solution = 'The pumps give $1 - (1 - {{p}})^2$, and the valve is in series with them.'

[[part]]
id = "c"
text = "List the minimal cuts."
ask = "minimal_cuts"

[[part]]
id = "d"
text = "Which part matters most?"
choices = ["A pump", "The valve"]
correct = "The valve"
fixed = true

[[part]]
id = "e"
text = "Why?"
'''


def write(folder, text, name="pumps"):
    path = folder / f"{name}.toml"
    path.write_text(text, encoding="utf-8")
    return path


def asking(spec, *asks, more=""):
    """The text of an exercise whose parts a, b, ... ask these questions. `more` follows the last."""
    parts = [f'[[part]]\nid = "{id}"\nask = {json.dumps(ask)}' for id, ask in zip("abcdefgh", asks, strict=False)]
    return "\n".join(['title = "Trial"', f"spec = {json.dumps(spec)}", *parts, more])
