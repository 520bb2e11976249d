"""The history of one machine that fails and is repaired, and the measures that can be read straight from it."""

import math
from collections.abc import Sequence

from reldsl.errors import SpecError
from reldsl.lifetimes.data.observations import checked_times
from reldsl.lifetimes.data.reports import Report, Reported
from reldsl.prose import counted


class UpDownRecord(Reported):
    """Spells of working (`up`), each ended by a failure, and the spells of repair (`down`) that followed them.

    The record may stop at the last failure, and so lack the last repair. If it stops while the machine works,
    give that unfinished spell as `still_up`: it adds to the working time, but is no failure.
    """

    def __init__(self, up: Sequence[float], down: Sequence[float], still_up: float = 0.0) -> None:
        self.up, self.down = checked_times(up, "up"), checked_times(down, "down")
        (self.still_up,) = checked_times([still_up], "still_up")
        if not self.up or not self.down:
            raise SpecError("A record needs a failure and a repair. Give at least one time in `up` and one in `down`.")
        if len(self.up) - len(self.down) not in ((0,) if self.still_up else (0, 1)):
            raise SpecError(
                f"Up and down times alternate, but there are {len(self.up)} in `up` and {len(self.down)} in `down`. "
                "Give one down time after each up time; only a record that ends at a failure may lack the last."
            )
        if self.up_time + self.down_time == 0:
            raise SpecError("Every time in this record is 0. Give how long each spell lasted.")

    @classmethod
    def alternating(cls, durations: Sequence[float], still_up: float = 0.0) -> "UpDownRecord":
        """The record of the durations up, down, up, down and so on."""
        spells = checked_times(durations, "durations")
        return cls(spells[0::2], spells[1::2], still_up)

    @property
    def up_time(self) -> float:
        return math.fsum((*self.up, self.still_up))

    @property
    def down_time(self) -> float:
        return math.fsum(self.down)

    @property
    def mtbf(self) -> float:
        """The mean time between failures: working time for each failure. Time under repair is not counted."""
        return self.up_time / len(self.up)

    @property
    def mean_down_time(self) -> float:
        return self.down_time / len(self.down)

    @property
    def availability(self) -> float:
        """MTBF / (MTBF + mean down time). If every repair is in the record, this is the share of its time spent up."""
        return self.mtbf / (self.mtbf + self.mean_down_time)

    def _report(self) -> Report:
        return Report(
            f"Operating record of {counted(len(self.up), 'failure')} and {counted(len(self.down), 'repair')}",
            ["measure", "value", "from"],
            [
                ["MTBF", self.mtbf, f"{self.up_time:.6g} / {len(self.up)}"],
                ["mean down time", self.mean_down_time, f"{self.down_time:.6g} / {len(self.down)}"],
                ["availability", self.availability, "MTBF / (MTBF + mean down time)"],
            ],
            "The MTBF counts working time only.",
        )
