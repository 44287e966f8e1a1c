"""The names that MSBuild and the .NET SDK give a meaning, with short descriptions. Each file is read when needed."""
