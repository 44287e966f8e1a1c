<?xml version="1.0" encoding="UTF-8"?>
<!-- A Python must read and plan this file correctly before it is given the server to run. -->
<project name="probe" default="last">
  <property name="wanted" value="a &amp; b"/>
  <target name="first"><echo><![CDATA[<text>]]></echo></target>
  <target name="last" depends="first" if="wanted">
    <echo message="${wanted}"/>
  </target>
</project>
