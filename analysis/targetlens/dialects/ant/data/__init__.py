"""The names that Ant knows without being told."""
