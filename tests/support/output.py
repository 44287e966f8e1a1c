"""Reads a tool's output as a run does."""


def events(tool, lines):
    reader = tool.reader()
    return [*(event for line in lines for event in reader.read(line)), *reader.finish()]
