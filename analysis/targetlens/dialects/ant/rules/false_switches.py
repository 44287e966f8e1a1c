"""Where Ant asks only whether a property is set, as with `if="name"`."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.rules.order import false_switches
from targetlens.rules.order.false_switches import Switch
from targetlens.syntax import Element

# A macro's attribute of the same name may mean anything.
_HAVE_GUARDS = ("target", "fail", "include", "exclude", "test", "batchtest", "formatter")


def _switches(element: Element) -> Iterator[Switch]:
    tag = element.local_name
    own = ("if", "unless") if tag in _HAVE_GUARDS else ("property",) if tag == "isset" else ()
    for key, name in element.attributes.items():
        if (key in own or key in ("if:set", "unless:set")) and name and "{" not in name:
            yield Switch(key, name)


CHECK = false_switches.check(_switches)
