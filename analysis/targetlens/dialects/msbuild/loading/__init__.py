"""From MSBuild's files to a project: what they declare, and the table of targets."""
