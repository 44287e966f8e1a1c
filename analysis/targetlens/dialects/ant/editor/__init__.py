"""What the editor asks of a loaded project: names, symbols and completion."""
