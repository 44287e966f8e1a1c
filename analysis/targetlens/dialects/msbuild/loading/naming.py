"""Which names MSBuild takes for targets, properties and items."""

from targetlens.dialects.msbuild.data.names import known_items
from targetlens.dialects.msbuild.loading import structure
from targetlens.model import Kind


def refusal(kind: Kind, name: str) -> str | None:
    if kind is Kind.TARGET:
        if forbidden := next((each for each in name if each in structure.FORBIDDEN_IN_TARGET_NAMES), None):
            return f"MSBuild does not allow '{forbidden}' in a target's name."
        if not name or name != name.strip() or ";" in name:
            return "No list could name a target whose name is empty, holds ';', or begins or ends with white space."
    elif not structure.is_valid_name(name):
        return f"'{name}' is not a valid name: it takes a letter or '_', and then letters, digits, '_' and '-'."
    elif name in structure.RESERVED_NAMES or (kind is Kind.PROPERTY and name.lower() in structure.RESERVED_PROPERTIES):
        return f"MSBuild reserves the name '{name}'."
    elif kind is Kind.ITEM and name.lower() in known_items():
        return f"The item type '{name}' has a meaning to MSBuild and its SDKs."
    return None
