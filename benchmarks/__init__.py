"""Speed and memory, each as a ratio to a peer in the same run. `python tasks.py bench --help` has the options."""
