"""Steps that are certain although tasks before them change files or read jars. The real Ant must agree with each."""

import io
import shutil
import struct
import subprocess
import tarfile
import zipfile

import pytest

from targetlens.host import LocalHost
from targetlens.settings import Reading
from targetlens.workspace.workspace import Workspace
from tests.ant.helpers import project, verdict
from tests.support.memory_host import MemoryHost


def class_file(name, extends="java/lang/Object"):
    constants = b"".join(
        b"\1" + struct.pack(">H", len(each)) + each.encode() + b"\7" + struct.pack(">H", index)
        for index, each in ((1, name), (3, extends))
    )
    return struct.pack(">IHHH", 0xCAFEBABE, 0, 52, 5) + constants + struct.pack(">7H", 0x21, 2, 4, 0, 0, 0, 0)


def jar(entries):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return data.getvalue()


def tar(*names):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for name in names:
            archive.addfile(tarfile.TarInfo(name))
    return data.getvalue()


FILES = {
    "old.properties": b"p=true\nq=1\n",
    "lib/a.jar": jar(
        {
            "x/A.class": class_file("x/A"),
            "x/Child.class": class_file("x/Child", "x/A"),
            "x/Orphan.class": class_file("x/Orphan", "x/Gone"),
            "x/a.txt": "",
        }
    ),
    "linking.jar": jar({"META-INF/MANIFEST.MF": "Manifest-Version: 1.0\r\nClass-Path: lib/a\r\n .jar\r\n\r\n"}),
    "classes/y/B.class": class_file("y/B"),
    "damaged.jar": b"PK",
    "a.tar": tar("top/a.txt"),
}
INSTALLED = {"/ant/lib/ant.jar": jar({"z/Own.class": class_file("z/Own")})}
ENVIRONMENT = {"HOME": "/home/me", "ANT_HOME": "/ant"}
TYPE_FOUND = '<condition property="p"><typefound uri="antlib:x" name="t"/></condition>'
UNKNOWN = '<condition property="u"><javaversion atleast="9"/></condition>'


def there(path, more=""):
    return f'<available property="p" file="{path}" {more}/>'


def loads(name, path="lib/a.jar", more=""):
    return f'<available property="p" classname="{name}" classpath="{path}" {more}/>'


def edited(file, entry, between=""):
    return f'<propertyfile file="{file}"><entry {entry}/></propertyfile>{between}<property file="{file}"/>'


CASES = {
    '<jar destfile="o.jar" basedir="classes"/>' + there("o.jar", 'type="file"'): "run",
    '<jar destfile="o.jar" basedir="classes" includes="none"/>' + there("o.jar"): "run",
    '<jar destfile="o.jar" whenmanifestonly="skip"/>' + there("o.jar"): "maybe",
    '<mkdir dir="o"/>' + there("o", 'type="dir"'): "run",
    '<mkdir dir="o"/>' + there("o", 'type="file"'): "skip",
    '<copy file="a.tar" tofile="o/b"/>' + there("o/b"): "run",
    '<copy file="none" tofile="o/b" failonerror="false"/>' + there("o/b"): "maybe",
    '<touch file="o"/><move file="o" tofile="q"/>' + there("q"): "run",
    '<touch file="o"/><move file="o" tofile="q"/>' + there("o"): "maybe",
    '<echo file="o/a.txt">x</echo><delete dir="o"/>' + there("o/a.txt"): "maybe",
    '<echo file="o/a.txt">x</echo><delete dir="o" includes="*.class"/>' + there("o/a.txt"): "run",
    '<touch file="o"/><exec executable="none" failifexecutionfails="false"/>' + there("o"): "maybe",
    UNKNOWN + '<touch file="o" if:set="u"/>' + there("o"): "maybe",
    '<tempfile property="t" destdir="lib"/><touch file="${t}.x"/><delete file="${t}.x"/>' + there("lib/b.jar"): "skip",
    '<tempfile property="t"/><move file="a.tar" tofile="${t}/../o.txt" failonerror="false"/>' + there("o.txt"): "maybe",
    '<untar src="a.tar" dest="."/>' + there("other.txt"): "skip",
    '<untar src="a.tar" dest="."/>' + there("top/a.txt"): "maybe",
    '<unzip src="lib/a.jar" dest="."/>' + there("y.txt"): "skip",
    '<unzip src="lib/a.jar" dest="."><flattenmapper/></unzip>' + there("a.txt"): "maybe",
    edited("new.properties", 'key="q" value="1"'): "skip",
    edited("new.properties", 'key="p" value="true"'): "run",
    edited("new.properties", 'key="p" value="$${on}"', '<property name="on" value="yes"/>'): "run",
    edited("old.properties", 'key="q" type="int" operation="+" value="1"'): "run",
    edited("old.properties", 'key="p" value="false"'): "skip",
    edited("old.properties", 'key="p" operation="del"'): "skip",
    edited("new.properties", 'key="p" value="false" default="true"'): "maybe",
    edited("new.properties", 'key="q" value="1"', '<echo file="new.properties">p=true</echo>'): "maybe",
    loads("x.A"): "run",
    loads("x.Child"): "run",
    loads("x.Orphan"): "maybe",
    loads("x.None"): "skip",
    loads("x.A", "linking.jar"): "run",
    loads("y.B", "classes"): "run",
    loads("y.B", "none"): "skip",
    loads("x.A", "damaged.jar"): "maybe",
    loads("org.apache.tools.ant.Task", more='ignoresystemclasses="true"'): "skip",
    loads("java.lang.module.ModuleDescriptor"): "maybe",
    '<copy file="lib/a.jar" tofile="b.jar"/>' + loads("x.A", "b.jar"): "maybe",
    '<path id="c"><fileset dir="lib"/></path><available property="p" classname="x.A" classpathref="c"/>': "run",
    '<copy todir="classes"><fileset dir="lib" includes="*.jar"/></copy><available property="p" classname="x.A">'
    '<classpath><fileset dir="classes" includes="*.jar"/></classpath></available>': "maybe",
    TYPE_FOUND: "skip",
    '<macrodef uri="antlib:x" name="t"><sequential/></macrodef>' + TYPE_FOUND: "maybe",
    '<available property="p" resource="x/a.txt" classpath="lib/a.jar"/>': "run",
    '<available property="p" resource="x/b.txt" classpath="lib/a.jar"/>': "skip",
}


@pytest.mark.parametrize("tasks", CASES)
def test_a_step_is_as_certain_as_the_files_make_it(tasks):
    assert verdict(tasks, 'if="${p}"', files=FILES | INSTALLED, environment=ENVIRONMENT).status == CASES[tasks]


@pytest.mark.needs(program="ant")
def test_the_real_ant_agrees(tmp_path):
    certain = [(tasks, status) for tasks, status in CASES.items() if status != "maybe"]
    for index, (tasks, _) in enumerate(certain):
        body = f'<target name="init">{tasks}</target>'
        body += '<target name="all" depends="init" if="${p}"><touch file="ran"/></target>'
        for name, content in {**FILES, "build.xml": project(body).encode()}.items():
            (path := tmp_path / str(index) / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    calls = "".join(f'<ant dir="{index}"/>' for index in range(len(certain)))
    (tmp_path / "build.xml").write_text(project(f'<target name="all">{calls}</target>'), encoding="utf-8")
    subprocess.run([shutil.which("ant"), "-q"], cwd=tmp_path, check=True)
    ran = [(tmp_path / str(index) / "ran").exists() for index in range(len(certain))]
    assert [(tasks, "run" if each else "skip") for (tasks, _), each in zip(certain, ran, strict=True)] == certain


@pytest.mark.parametrize(
    ("files", "environment", "reading", "status"),
    [
        ({}, {}, Reading(), "skip"),
        ({"/home/me/.ant/lib/a.jar": FILES["lib/a.jar"]}, {}, Reading(), "run"),
        ({"/home/me/.antrc": ""}, {}, Reading(), "maybe"),
        ({}, {"ANT_HOME": "/elsewhere"}, Reading(), "maybe"),
        ({}, {"CLASSPATH": "/more"}, Reading(), "maybe"),
        ({}, {"ANT_ARGS": "-lib /more"}, Reading(), "maybe"),
        ({}, {}, Reading(arguments={"ant": ["-lib", "/more"]}), "maybe"),
        ({}, {}, Reading(options={"ant.path": "/other/bin/ant"}), "maybe"),
    ],
)
def test_a_class_is_missing_only_if_all_of_ants_libraries_are_known(files, environment, reading, status):
    text = project('<available property="p" classname="x.A"/><target name="all" if="p"/>')
    host = MemoryHost({"build.xml": text, **INSTALLED, **files}, environment=ENVIRONMENT | environment)
    assert Workspace(host, reading).load(host.absolute("build.xml")).plan([]).steps[0].status == status


@pytest.mark.needs(program="ant")
@pytest.mark.parametrize(
    ("name", "status"),
    [("java.lang.module.ModuleDescriptor", "run"), ("java.util.Map$Entry", "run"), ("java.lang.Nothing", "maybe")],
)
def test_the_installed_java_has_its_base_classes(tmp_path, name, status):
    path = tmp_path / "build.xml"
    path.write_text(project(f'<available property="p" classname="{name}"/><target name="all" if="p"/>'), "utf-8")
    assert Workspace(LocalHost(), Reading()).load(str(path)).plan([]).steps[0].status == status


def ivy(task):
    return f'<ivy:{task} xmlns:ivy="antlib:org.apache.ivy.ant"/>'


BND = '<bnd output="o.jar"/>'


@pytest.mark.parametrize(
    ("tasks", "settings", "status"),
    [
        (ivy('settings file="ivysettings.xml"'), '<property name="repo" value="x"/>', "skip"),
        (ivy('settings file="ivysettings.xml"'), '<property name="p" value="x"/>', "maybe"),
        (ivy("resolve"), '<property name="p" value="x"/>', "maybe"),
        (ivy("resolve"), '<properties file="more.properties"/>', "maybe"),
        (ivy("resolve") + there("cache/a.jar"), '<caches defaultCacheDir="${ivy.settings.dir}/cache"/>', "maybe"),
        (ivy("retrieve") + there("lib/b.jar"), "", "maybe"),
        (ivy("retrieve") + there("out/b.jar"), "", "skip"),
        ('<property name="ivy.lib.dir" value="out"/>' + ivy("retrieve") + there("out/b.jar"), "", "maybe"),
        (ivy('retrieve pattern="out/[artifact].jar"') + there("lib/b.jar"), "", "skip"),
        (ivy('findrevision property="p"'), "", "maybe"),
        ('<j:coverage xmlns:j="antlib:org.jacoco.ant"><junit failureproperty="q"/></j:coverage>', "", "skip"),
        ('<j:coverage xmlns:j="antlib:org.jacoco.ant"><junit failureproperty="p"/></j:coverage>', "", "maybe"),
        ('<junit><test name="T" todir="out"/></junit>' + there("ivysettings.xml"), "", "run"),
        ('<junit><test name="T" todir="out"/></junit>' + there("local.txt"), "", "skip"),
        ('<junit><test name="T" todir="out"/></junit>' + there("out/TEST-T.xml"), "", "maybe"),
        ('<junit><formatter type="xml"/></junit>' + there("TEST-T.xml"), "", "maybe"),
        ('<junit dir="${java.home}"><env path="${java.home}"/></junit>' + there("q.txt"), "", "maybe"),
        ('<junit><sysproperty key="k" value="${java.home}"/></junit>' + there("q.txt"), "", "maybe"),
        ('<junit dir="work"/>' + there("work/log"), "", "maybe"),
        ('<junit><jvmarg value="-Dlog=logs/a"/></junit>' + there("logs/a"), "", "maybe"),
        ('<mkdir dir="made"/><junit/>' + there("made/log"), "", "maybe"),
        ('<j:coverage xmlns:j="antlib:org.jacoco.ant"><junit/></j:coverage>' + there("jacoco.exec"), "", "maybe"),
        ('<j:coverage xmlns:j="antlib:org.jacoco.ant"><java jar="a"/></j:coverage>' + there("q.txt"), "", "maybe"),
        ('<taskdef resource="testngtasks"/><testng outputDir="out"/>' + there("q.txt"), "", "skip"),
        ('<taskdef resource="testngtasks"/><testng outputDir="out"/>' + there("out/q.txt"), "", "maybe"),
        ('<taskdef resource="aQute/bnd/ant/taskdef.properties"/>' + BND + there("q.jar"), "", "skip"),
        ('<taskdef name="bnd" classname="my.Own"/>' + BND, "", "maybe"),
    ],
)
def test_a_well_known_library_changes_only_what_it_names(tasks, settings, status):
    assert verdict(tasks, files={"ivysettings.xml": f"<ivysettings>{settings}</ivysettings>"}).status == status


@pytest.mark.parametrize(
    ("second", "between", "status"),
    [('unless="u"', "", "run"), ('if="u"', "", "maybe"), ('unless="u"', UNKNOWN.replace("9", "8"), "maybe")],
)
def test_a_property_that_both_of_two_opposite_targets_set_is_set(second, between, status):
    targets = f"""<target name="a" if="u"><property name="p" value="1"/></target><target name="m">{between}</target>
        <target name="b" {second}><property name="p" value="2"/></target>"""
    text = project(f'{UNKNOWN}{targets}<target name="all" depends="a,m,b" if="p"/>')
    host = MemoryHost({"build.xml": text})
    assert Workspace(host, Reading()).load(host.absolute("build.xml")).plan([]).steps[-1].status == status


def test_a_property_that_both_branches_set_is_set():
    branches = '<then><property name="p" value="1"/></then><else><property name="p" value="2"/></else>'
    assert verdict(f'<if><http url="x"/>{branches}</if>').status == "run"
