"""The names that MSBuild and the .NET SDK give a meaning, with short descriptions. Imported only when needed."""
