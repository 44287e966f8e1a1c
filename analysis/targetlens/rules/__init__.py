"""The runner of checks, what they share, and the checks that need no dialect."""
