"""The limit on simulations that act out a mechanism step by step."""

from dataclasses import dataclass

from reldsl.errors import LimitError
from reldsl.limits import MAX_SIMULATED_DRAWS

# However few runs are left, a step takes about as long as this many draws.
LEAST_STEP = 2000


@dataclass
class Draws:
    """A count of the random numbers that one simulation has used."""

    subject: str
    spent: int = 0

    def spend(self, count: int) -> None:
        self.spent += max(count, LEAST_STEP)
        if self.spent > MAX_SIMULATED_DRAWS:
            raise LimitError(
                f"Simulating {self.subject} takes too many steps: the limit is {MAX_SIMULATED_DRAWS:,} random draws "
                "(MAX_SIMULATED_DRAWS). Use a smaller `n`, or ask for the exact answer."
            )
