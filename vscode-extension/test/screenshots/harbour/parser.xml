<project name="parser">
  <target name="grammar" depends="init" extensionOf="sources" description="Generate the parser"/>
</project>
