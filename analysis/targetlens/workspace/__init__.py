"""Open buffers over the disk, loaded projects, who imports whom, and what a change makes stale."""
