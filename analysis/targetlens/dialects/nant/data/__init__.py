"""The names that NAnt knows without being told."""
