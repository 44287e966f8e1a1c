"""What the editor and the command line offer: files and offsets in, plain data out. None asks for the dialect."""
