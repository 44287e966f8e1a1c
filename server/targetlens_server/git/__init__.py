"""Reading a revision from git, without a checkout."""
