<project name="harbour" default="dist">
  <import file="parser.xml"/>
  <property name="out" value="build"/>

  <target name="init"
          description="Make the output folders">
    <mkdir dir="${out}/classes"/>
  </target>

  <target name="fetch" depends="init" unless="offline"
          description="Download the libraries">
    <exec executable="mvn"/>
  </target>

  <extension-point name="sources" depends="fetch"/>

  <target name="compile" depends="sources"
          description="Compile the sources">
    <javac srcdir="src" destdir="${out}/classes"/>
    <available classname="org.junit.Test" property="junit"/>
  </target>

  <target name="test" depends="compile" if="junit"
          description="Run the unit tests"/>

  <target name="jar" depends="compile"
          description="Package the library"/>

  <target name="dist" depends="test,jar,javadoc"
          description="Build a release">
    <antcall target="-checksums"/>
  </target>

  <target name="javadoc" depends="sources"
          description="Write the API docs"/>

  <target name="-checksums"/>
</project>
