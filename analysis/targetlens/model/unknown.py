"""The value of whatever only a real build can tell."""


class Unknown:
    """`reason` is a noun phrase that names the cause, such as "the output of the Exec task"."""

    __slots__ = ("reason",)

    def __init__(self, reason: str) -> None:
        self.reason = reason

    def __repr__(self) -> str:
        return f"Unknown({self.reason!r})"

    def __bool__(self) -> bool:
        raise TypeError(f"an unknown is neither true nor false: {self.reason}")
