import pytest

from targetlens import dialects
from targetlens.dialects.nant import DIALECT
from targetlens.syntax import Document

TARGET = '<target name="a"/>'


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("default.build", f"<project>{TARGET}</project>", "nant"),
        ("A.NANT", "<project/>", "nant"),
        ("a.include", f"<targets>{TARGET}</targets>", "nant"),
        ("a.build", "", "nant"),
        ("a.build", "<proj", "nant"),
        ("a.build", '<project default="', "nant"),
        ("build.xml", '<project xmlns="http://nant.sf.net/release/0.92/nant.xsd"/>', "nant"),
        ("build.xml", f'<project xmlns="urn:tenant">{TARGET}</project>', "ant"),
        ("a.xml", f"<project>{TARGET}</project>", "ant"),
        ("a.xml", '<project><target name="a"><call target="b"/></target></project>', "nant"),
        ("a.xml", """<project><target name="a" if="${file::exists('b')}"/></project>""", "nant"),
        ("a.xml", '<project><include buildfile="b.xml"/></project>', "nant"),
        ("a.xml", '<project><property name="a" value="b" overwrite="false"/></project>', "nant"),
        ("a.xml", f'<project>{TARGET}<!-- <call target="a"/> --></project>', "ant"),
        ("a.targets", '<project><target name="a"><call target="b"/></target></project>', "nant"),
        ("a.build", '<Project><Target Name="a"/></Project>', "msbuild"),
        ("meson.build", "project('demo', 'c')\n", None),
        ("meson.build", "", None),
        ("Makefile.include", "all:\n\tcc <project>\n", None),
        ("a.build", "<settings><level/></settings>", None),
        ("a.build", "<project><modelVersion>4.0.0</modelVersion></project>", None),
    ],
)
def test_dialect(name, text, expected):
    found = dialects.identify(name, Document(f"/project/{name}", text, DIALECT.policy))
    assert (found and found.name) == expected
