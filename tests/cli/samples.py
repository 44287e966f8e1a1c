"""Builds that several tests ask about."""

SHOP = """<import file="part.xml"/>
<target name="-init"/>
<extension-point name="ready"/>
<target name="docs" if="with.docs"/>
<target name="sign"/>
<target name="clean" depends="-init"/>
<target name="main" depends="ready,docs" description="Builds it all">
  <antcall target="sign"><param name="key" value="test"/></antcall>
</target>"""

SHOP_PART = {
    "part.xml": """<project name="part">
<target name="compile" depends="-init" extensionOf="ready" description="Compiles"/>
</project>"""
}

STAMP = '<Target Name="Stamp" BeforeTargets="CoreCompile"/>'
TWO_FRAMEWORKS = "<TargetFrameworks>net10.0;net8.0</TargetFrameworks>"
