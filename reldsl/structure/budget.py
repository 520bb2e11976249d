"""Keep count of work whose size cannot be known beforehand, and stop it at a limit."""

from dataclasses import dataclass

from reldsl import limits
from reldsl.errors import LimitError


@dataclass(slots=True)
class Budget:
    left: int
    refusal: str

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise LimitError(self.refusal)


def diagram_budget(purpose: str = "This system", cure: str = "Use `simulate` to estimate its reliability.") -> Budget:
    size = limits.largest_diagram()
    return Budget(
        size, f"{purpose} needs a decision diagram larger than the limit of {size:,} (MAX_DIAGRAM_SIZE). {cure}"
    )


def exact_budget(purpose: str) -> Budget:
    steps = limits.MAX_EXACT_STEPS
    return Budget(
        steps,
        f"{purpose} of this system takes more than the limit of {steps:,} steps of exact arithmetic (MAX_EXACT_STEPS)."
        " Ask it of a smaller system, or ask for `reliability`.",
    )
