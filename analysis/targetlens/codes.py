"""Every diagnostic code, with one line on what it means."""

CODES = {
    "xml-syntax": "The file is not well-formed XML, or is in an encoding that the tool rejects.",
    "missing-target": "A target that is depended on, started or called does not exist.",
    "cycle": "Targets depend on each other in a loop.",
    "duplicate-target": "A target is defined twice where the tool allows it once.",
    "missing-extension-point": "An extension point that is extended does not exist.",
    "not-an-extension-point": "A plain target is extended as if it were an extension point.",
    "missing-import": "A required import is not there.",
    "unresolved-import": "An import cannot be followed here, so the project is only partly known.",
    "invalid-attribute": "The tool rejects an attribute or its value.",
    "invalid-element": "The tool rejects an element where it stands.",
    "invalid-expression": "The tool rejects a condition or an expansion.",
    "undefined-property": "A property is read that nothing sets.",
    "build-fails": "A plan is certain to reach a task that fails the build.",
    "unknown-task": "An element is a near miss of a built-in task, and nothing defines it.",
    "early-condition": "A condition reads a property that only the target's own dependencies set.",
    "unreachable-target": "Nothing can reach an internal target.",
    "overridden-target": "A definition loses to a later one.",
    "overwritten-property": "A change to a list of dependencies is thrown away by a later assignment.",
    "dangling-hook": "BeforeTargets or AfterTargets names no target.",
    "limit": "The input is past a documented limit.",
}
