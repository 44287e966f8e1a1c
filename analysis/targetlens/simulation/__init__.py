"""What the simulators of the three dialects share."""
