"""What Ant would do, worked out without running anything."""
