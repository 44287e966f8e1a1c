"""The answers that the command line and the language server share, as plain data that is ready for JSON."""

from collections.abc import Callable
from typing import Any

Record = dict[str, Any]
# Turns an absolute path into the value of a `file` key.
ShowPath = Callable[[str], str]
