"""Starts the real tool, from an argument list and never through a shell, and ends all that it started."""
