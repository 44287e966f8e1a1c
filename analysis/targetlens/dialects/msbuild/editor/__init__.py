"""What an editor asks of a loaded project: references, warnings, names and completions. `plan` needs none of it."""
