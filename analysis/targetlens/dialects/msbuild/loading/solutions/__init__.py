"""Reads `.sln`, `.slnx` and `.slnf` files, and turns a solution into the project that MSBuild builds for it."""

from targetlens.syntax import XmlPolicy

EXTENSIONS = (".sln", ".slnx", ".slnf")
AS_TEXT = XmlPolicy(form="plain", encoding="cp1252")
# Ends the path of each project that MSBuild generates for a solution.
METAPROJECT = ".metaproj"
# The property in which a solution tells each project about the others.
CONTENTS = "CurrentSolutionConfigurationContents"
