"""MSBuild's expression language. It knows text, a `Scope` and the disk, and nothing of XML.

All text here is escaped (`%3B`) and may have holes for what is unknown. Each text is compiled once, to a function of
the scope, and that function is shared by all projects.
"""
