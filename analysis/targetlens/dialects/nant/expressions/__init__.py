"""The language inside `${…}`: its parser, its values, its functions and their evaluation."""
