"""NAnt's checks."""
