"""The debug adapter: a reader of one detailed trace, which it walks in both directions. It runs nothing."""
