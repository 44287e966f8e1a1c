"""Lists of files that are put in a property before the files are made."""

import pytest

from tests.support.fixture import check_diagnostics

LIST = '<«pathconvert» property="list"><fileset dir="." includes="out/*.jar"/></pathconvert>'
JAR = '<jar destfile="out/a.jar" basedir="."/>'
READ = '<echo message="${list}"/>'


def build(top, body):
    return {"build.xml": f'<project default="all">{top}<target name="all">{body}</target></project>'}


@pytest.mark.parametrize(
    ("top", "body"),
    [
        (LIST, JAR + READ),
        ("", LIST + JAR + READ),
        (LIST, f'<unzip src="a.zip" dest="out"/>{READ}'),
        ('<fileset id="f" dir="." includes="**/*.jar"/><«property» name="list" value="${toString:f}"/>', JAR + READ),
        (LIST, f'<copy file="build.xml" tofile="out/b.jar"/>{READ}'),
        (
            '<path id="p"><fileset dir="."><include name="*/*"/></fileset></path><«property» name="list" refid="p"/>',
            JAR + READ,
        ),
    ],
)
def test_the_list_misses_a_file(top, body):
    check_diagnostics(build(top, body), "warning early-glob")


@pytest.mark.parametrize("body", [READ + JAR + READ, JAR, JAR.replace("out/", "dist/") + READ])
def test_the_list_is_not_after_that_file(body):
    check_diagnostics(build(LIST.replace("«", "").replace("»", ""), body))
