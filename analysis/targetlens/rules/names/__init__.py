"""Misspelled names and wrong sigils. Each dialect says how its files use names, with a `usage.Naming`."""
