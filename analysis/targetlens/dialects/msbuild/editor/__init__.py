"""What an editor asks of a loaded project: references, names and completions. `plan` needs none of it."""
