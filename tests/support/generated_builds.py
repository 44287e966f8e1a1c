"""Random builds in which one name is spread over imports, configurations, modules and properties files.

Each name is a word that occurs nowhere else, so replacing it in the bytes gives the right result of a rename.
"""

from typing import NamedTuple

TARGETS = ("prepare", "assemble", "publish")
PROPERTIES = ("signed", "verbose")
# A project of the same dialect that has the same names, and nothing to do with the others.
STRANGER = "stranger"


class Build(NamedTuple):
    """`switches` are the properties that a user may pass, with the values worth trying."""

    files: dict[str, str]
    entries: list[str]
    switches: dict[str, list[str]]


def _modules(random):
    # Sometimes past the eight importers and the eight callees that the editor looks at first.
    return [f"m{each}" for each in range(random.choice([1, 2, 10]))]


def ant(random):
    def target():
        return random.choice(TARGETS)

    def user(name):
        gate = f'{random.choice(["if", "unless"])}="{random.choice(["", "old."])}{random.choice(PROPERTIES)}"'
        if random.random() < 0.5:
            return f'<target description="Größe" name="{name}" depends="{target()}, {target()}" {gate}/>'
        return f'<target name="{name}" {gate}>\n<antcall target="{target()}"/></target>'

    modules = _modules(random)
    files = {
        "common.xml": """<project name="top">
            <property name="env" value="dev"/><property name="os" value="unix"/>
            <target description="Größe" name="prepare"/>
            <target name="assemble" depends="prepare" if="signed"/>
            <target name="publish" depends="assemble" unless="verbose"/>
            </project>""",
        "build.xml": f"""<project default="all">
            <import file="common.xml"/><import file="tasks-${{os}}.xml"/>
            <property file="${{env}}.properties"/><property file="${{env}}.properties" prefix="old"/>
            {user("own")}
            <target name="all" depends="own, native">
            <subant target="{target()}"><fileset dir="." includes="m*/build.xml"/></subant></target>
            </project>""",
        "tasks-unix.xml": f"<project>{user('native')}</project>",
        "tasks-win.xml": f"<project>{user('native')}</project>",
        "dev.properties": "# Größe\nverbose=yes\n",
        "live.properties": "note=Größe\nsigned : yes\nlabel=a\\\n  ${signed}\n",
        f"{STRANGER}/build.xml": '<project><property name="signed" value="1"/><target name="prepare"/></project>',
    }
    for each in modules:
        files[f"{each}/build.xml"] = f"""<project default="own"><import file="../common.xml"/>
            <property file="../${{env}}.properties" prefix="old"/>{user("own")}</project>"""
    entries = ["build.xml", f"{modules[-1]}/build.xml"]
    return Build(files, entries, {"env": ["live"], "os": ["win"]})


def nant(random):
    def user(name):
        gate = f'{random.choice(["if", "unless"])}="${{{random.choice(PROPERTIES)}}}"'
        if random.random() < 0.5:
            return f'<target description="Größe" name="{name}" depends="{random.choice(TARGETS)}" {gate}/>'
        return f'<target name="{name}" {gate}>\n<call target="{random.choice(TARGETS)}"/></target>'

    modules, on = _modules(random), "${release == 'yes'}"
    optional = random.choice(
        [f'<include buildfile="on.include" if="{on}"/>', f'<if test="{on}"><include buildfile="on.include"/></if>']
    )
    files = {
        "common.include": """<project>
            <property name="release" value="no" overwrite="false"/><property name="os" value="unix" overwrite="false"/>
            <property name="signed" value="false"/><property name="verbose" value="true"/>
            <target description="Größe" name="prepare"/>
            <target name="assemble" depends="prepare" if="${signed}"/>
            <target name="publish" depends="assemble" unless="${verbose}"/>
            </project>""",
        "all.build": f"""<project default="all">
            <include buildfile="common.include"/><include buildfile="tasks-${{os}}.include"/>
            {optional}<include buildfile="off.include" unless="{on}"/>
            <target name="all" depends="native, finish">
            <nant target="{random.choice(TARGETS)}"><buildfiles><include name="m*/a.build"/></buildfiles></nant>
            </target></project>""",
        "on.include": f'<project><property name="signed" value="true"/>{user("finish")}</project>',
        "off.include": f"<project>{user('finish')}</project>",
        "tasks-unix.include": f"<project>{user('native')}</project>",
        "tasks-win.include": f'<project><property name="verbose" value="false"/>{user("native")}</project>',
        f"{STRANGER}/a.build": '<project><property name="signed" value="1"/><target name="prepare"/></project>',
    }
    for each in modules:
        files[f"{each}/a.build"] = (
            f'<project default="own"><include buildfile="../common.include"/>\n{user("own")}</project>'
        )
    return Build(files, ["all.build", f"{modules[-1]}/a.build"], {"release": ["yes"], "os": ["win"]})


def msbuild(random):
    def hook(name):
        edge = f'{random.choice(["BeforeTargets", "AfterTargets"])}="{random.choice(TARGETS)}"'
        gate = f"""Condition="'$({random.choice(PROPERTIES)})' {random.choice(["==", "!="])} 'yes'" """
        return f'<Target Label="Größe" Name="{name}" {edge}\n{gate}/>'

    modules, on = _modules(random), """Condition="'$(Configuration)' == 'Release'" """
    optional = random.choice(
        [f'<Import Project="on.targets" {on}/>', f'<ImportGroup {on}><Import Project="on.targets"/></ImportGroup>']
    )
    projects = random.choice(["@(P)", "%(P.Identity)", "%(P.FullPath)"])
    files = {
        "common.targets": """<Project>
            <PropertyGroup><Site Condition="'$(Site)' == ''">north</Site><verbose>yes</verbose></PropertyGroup>
            <Target Label="Größe" Name="prepare"/>
            <Target Name="assemble" DependsOnTargets="prepare" Condition="'$(signed)' != 'no'"/>
            <Target Name="publish" DependsOnTargets="assemble"/>
            </Project>""",
        "all.proj": f"""<Project DefaultTargets="all">
            <Import Project="common.targets"/>{optional}<Import Project="site-$(Site).targets"/>
            <ItemGroup><P Include="m*/a.proj"/></ItemGroup>
            <Target Name="all" DependsOnTargets="publish">
            <MSBuild Projects="{projects}" Targets="{random.choice(TARGETS)}"/></Target>
            </Project>""",
        "on.targets": f"<Project><PropertyGroup><signed>yes</signed></PropertyGroup>{hook('stamp')}</Project>",
        "site-north.targets": f"<Project>{hook('native')}</Project>",
        "site-south.targets": f"<Project>{hook('southern')}</Project>",
        f"{STRANGER}/a.proj": '<Project><Target Name="prepare" Condition="$(signed)"/></Project>',
    }
    for each in modules:
        files[f"{each}/a.proj"] = f'<Project><Import Project="../common.targets"/>\n{hook("own")}</Project>'
    return Build(files, ["all.proj", f"{modules[-1]}/a.proj"], {"Configuration": ["Release"], "Site": ["south"]})


def saved(random, name, text):
    """The text as an editor would hold it, and its encoding."""
    text = text.replace("\n", random.choice(["\n", "\r\n", "\r"]))
    if name.endswith(".properties"):
        return text, random.choice(["iso-8859-1", "utf-8"])
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "iso-8859-1", "windows-1252"])
    return f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>{text}', encoding
