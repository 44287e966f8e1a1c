"""Paths that a build reads, and that lead nowhere or differ from the disk in letter case."""
