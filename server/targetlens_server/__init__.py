"""The two front ends of targetlens: the command line and the language server."""
