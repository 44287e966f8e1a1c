"""The value of a property or an item at a place, read from the trace: for hovers, hints and `explain`."""
