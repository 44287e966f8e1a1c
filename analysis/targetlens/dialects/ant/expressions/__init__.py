"""Ant's own language of values."""
