import pytest

from targetlens import dialects
from targetlens.syntax import Document, XmlPolicy


def dialect_of(name, text):
    found = dialects.identify(name, Document(name, text, XmlPolicy()))
    return found.name if found else None


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("build.xml", ""),
        ("build.xml", "<proj"),
        ("build.xml", '<project name="'),
        ("build.xml", '<project defualt="a"><target name="a"/></project>'),
        ("build.xml", '<project name="phishing"><target name="a"><echo/></target></project>'),
        ("common.xml", '<project><target name="a" depends="'),
        ("macros.xml", '<project><macrodef name="m"/></project>'),
        ("settings.xml", '<project><property file="a.properties"/></project>'),
        ("lib.xml", '<project xmlns:ivy="antlib:org.apache.ivy.ant"/>'),
    ],
)
def test_ant(name, text):
    assert dialect_of(name, text) == "ant"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pom.xml", '<project xmlns="http://maven.apache.org/POM/4.0.0"><modelVersion/></project>'),
        ("pom.xml", "<project><modelVersion>4.0.0</modelVersion><build><target><ant/></target></build></project>"),
        ("project.xml", '<project xmlns="http://www.netbeans.org/ns/project/1"><type/></project>'),
        ("misc.xml", '<project version="4"><component name="a"><property file="b"/></component></project>'),
        ("site.xml", '<project name="a"><body><menu/></body></project>'),
        ("project.xml", "<projectDescription><name>a</name></projectDescription>"),
        ("build.xml", '<project default="a"><target name="a"><phingcall target="b"/></target></project>'),
        ("build.xml", '<project default="a"><target name="a"><echo>${project.basedir}</echo></target></project>'),
        ("build.xml", '<project default="a"><target name="a"><exec command="x" passthru="true"/></target></project>'),
        ("build.xml", "<build><number>1</number></build>"),
    ],
)
def test_something_else(name, text):
    assert dialect_of(name, text) is None
