"""Work on many files, in processes of its own. Nothing here knows the protocol."""
