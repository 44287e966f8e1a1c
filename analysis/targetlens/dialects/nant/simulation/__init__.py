"""What NAnt would do, worked out without running anything. Loading and planning are the same walk."""
