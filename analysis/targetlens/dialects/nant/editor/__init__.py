"""What the editor asks of a loaded project."""
