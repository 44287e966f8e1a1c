ANT = """-- build.xml
<project default="all">
  <property name="mode" value="lite"/>
  <import file="common.xml"/>
  <target name="init">
    <property name="stamp" value="${mode}-1"/>
  </target>
  <target name="all" depends="init">
    <antcall target="inner">
      <param name="who" value="Ada"/>
    </antcall>
    <echo message="done"/>
  </target>
  <target name="inner">
    <say what="${who}"/>
  </target>
  <target name="unused">
    <echo message="never"/>
  </target>
</project>
-- common.xml
<project>
  <macrodef name="say">
    <attribute name="what"/>
    <attribute name="how" default="@{what}!"/>
    <sequential>
      <echo message="@{what} ${stamp}"/>
    </sequential>
  </macrodef>
</project>"""

NANT = """-- default.build
<project default="all">
  <property name="mode" value="lite"/>
  <property name="label" value="${mode}!" dynamic="true"/>
  <target name="init">
    <property name="mode" value="full"/>
  </target>
  <target name="all" depends="init">
    <foreach item="String" in="a,b" delim="," property="part">
      <echo message="${part} ${label}"/>
    </foreach>
    <call target="inner"/>
  </target>
  <target name="inner">
    <echo message="inner"/>
  </target>
  <target name="unused">
    <echo message="never"/>
  </target>
</project>"""

MSBUILD = """-- app.proj
<Project DefaultTargets="All">
  <Import Project="common.props"/>
  <ItemGroup>
    <Source Include="a.cs;b%3Bc.cs">
      <Kind>$(Mode)</Kind>
    </Source>
  </ItemGroup>
  <Target Name="All" DependsOnTargets="Init">
    <PropertyGroup>
      <Mode>full</Mode>
      <Extra>1</Extra>
    </PropertyGroup>
    <Message Text="%(Source.Filename)"/>
    <Message Text="off" Condition="'$(Mode)' == 'lite'"/>
    <CreateProperty Value="v">
      <Output TaskParameter="Value" PropertyName="Made"/>
    </CreateProperty>
  </Target>
  <Target Name="Init"/>
  <Target Name="Hook" AfterTargets="Init">
    <Message Text="hook"/>
  </Target>
  <Target Name="unused">
    <Message Text="never"/>
  </Target>
</Project>
-- common.props
<Project>
  <PropertyGroup>
    <Mode>lite</Mode>
  </PropertyGroup>
</Project>"""
