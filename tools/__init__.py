"""Scripts that ask the real build tools: for the vocabulary files, and for conformance cases."""
