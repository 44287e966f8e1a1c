"""Reads Ant, NAnt and MSBuild files without running them.

The supported interfaces are the command line and the language server. The modules of this package are internal.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]
