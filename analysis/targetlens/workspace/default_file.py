"""The file that a real tool takes when it is started in a folder with none named."""

from __future__ import annotations

from targetlens.host import Host

_SOLUTIONS = (".sln", ".slnx")


def default_files(host: Host, folder: str) -> list[str]:
    """The names of all that Ant, NAnt or MSBuild would consider. Only a single one is an answer."""
    names = {each.name.lower(): each.name for each in host.entries(folder) if not each.is_folder}
    of_ant = [key for key in names if key == "build.xml"]
    of_nant = [key for key in names if key.endswith(".build") and key != "meson.build"]
    of_nant = ["default.build"] if "default.build" in of_nant else of_nant
    solutions = [key for key in names if key.endswith(_SOLUTIONS)] or [key for key in names if key.endswith(".slnf")]
    stems = {key.rpartition(".")[0] for key in solutions}
    # A solution wins over the project that it is named after.
    projects = [key for key in names if "." in key and key.endswith("proj") and key.rpartition(".")[0] not in stems]
    return sorted(names[key] for key in (*of_ant, *of_nant, *solutions, *projects))
