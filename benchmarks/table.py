"""One measured figure beside its peer."""

from typing import NamedTuple

HEADING = "| what | targetlens | peer | ratio | goal | met |\n| --- | --- | --- | --- | --- | --- |"


class Row(NamedTuple):
    """`goal` is the greatest ratio of ours to the peer's figure that will do."""

    what: str
    ours: float
    peer: float
    goal: float
    unit: str = "ms"

    def __str__(self) -> str:
        ratio = self.ours / self.peer
        ours, peer = (f"{each:,.{1 if each < 100 else 0}f} {self.unit}" for each in (self.ours, self.peer))
        is_met = "yes" if ratio <= self.goal else "no"
        return f"| {self.what} | {ours} | {peer} | {ratio:.2f}× | {self.goal:g}× | {is_met} |"
