"""Checks of the order in which a build sets and reads its names."""
