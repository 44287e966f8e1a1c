"""MSBuild's checks."""
