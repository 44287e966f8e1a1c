"""The properties among NAnt's arguments."""

from collections.abc import Sequence

from targetlens.simulation.given import given_in


def properties_in(arguments: Sequence[str]) -> dict[str, str]:
    pairs = (word[3:].partition("=") for word in arguments if word.startswith(("-D:", "/D:")))
    return {name: given_in("the setting nant.arguments", value) for name, equals, value in pairs if name and equals}
