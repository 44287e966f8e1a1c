"""Ant's checks."""
