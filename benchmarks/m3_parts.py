"""Which series of the M3 competition the rules were chosen on, and which are kept for scoring."""

import json
from pathlib import Path

import numpy as np

KINDS = {"yearly": range(1, 646), "quarterly": range(646, 1402), "monthly": range(1402, 2830)}

STORED = json.loads((Path(__file__).parent / "m3.json").read_text(encoding="utf-8"))
TUNED = [int(case["name"][1:]) for case in STORED]


def unseen():
    """The fresh series of automatic.py, and all the remaining monthly and quarterly ones."""
    used = {i + k for i in TUNED for k in range(3)}
    rng = np.random.RandomState(2026)
    kinds = KINDS["monthly"], KINDS["quarterly"]
    for count in 60, 100:
        drawn = [
            int(i) for kind in kinds for i in rng.choice(sorted(set(kind) - used), count, False)
        ]
        used |= set(drawn)
    return drawn, [i for kind in kinds for i in kind if i not in used]


def held_out():
    """210 series of each kind that no rule was chosen on, the three kinds in turn."""
    free = {*KINDS["yearly"], *unseen()[1]}
    rng = np.random.RandomState(17)
    drawn = [rng.choice(sorted(free & set(kind)), 210, False) for kind in KINDS.values()]
    return np.transpose(drawn).ravel().tolist()
