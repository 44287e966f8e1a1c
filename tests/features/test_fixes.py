import pytest

from tests.support.fixture import fixed


def check_fix(before, title, after, name="build.xml"):
    assert fixed({name: before}, title).text() == after


def test_use_the_nearest_name():
    check_fix(
        '<project><target name="compile"/><target name="a" depends="com‸pil"/></project>',
        "Change to 'compile'",
        '<project><target name="compile"/><target name="a" depends="compile"/></project>',
    )


def test_create_the_target_keeping_indentation_quotes_and_line_ends():
    check_fix(
        "<project>\r\n\t<target name='a' depends='n‸ew' />\r\n\t<target name='z' />\r\n</project>",
        "Create the target",
        "<project>\r\n\t<target name='a' depends='new' />\r\n\t<target name='new' />\r\n"
        "\t<target name='z' />\r\n</project>",
    )


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("build.xml", '<project default="a‸"/>', '<project default="a">\n  <target name="a"/>\n</project>'),
        ("a.build", '<project default="a‸">\n</project>', '<project default="a">\n  <target name="a"/>\n</project>'),
        ("a.proj", '<Project DefaultTargets="A‸"/>', '<Project DefaultTargets="A">\n  <Target Name="A"/>\n</Project>'),
    ],
)
def test_create_the_first_target(name, before, after):
    check_fix(before, "Create the target", after, name)


def test_create_the_extension_point():
    check_fix(
        '<project>\n  <target name="a" extensionOf="‸p"/>\n</project>',
        "Create the extension point",
        '<project>\n  <target name="a" extensionOf="p"/>\n  <extension-point name="p"/>\n</project>',
    )


def test_tolerate_the_missing_extension_point():
    check_fix(
        "<project>\n  <target name='a'\n          extensionOf='‸p'/>\n</project>",
        "Add onMissingExtensionPoint",
        "<project>\n  <target name='a'\n          extensionOf='p'\n"
        "          onMissingExtensionPoint='ignore'/>\n</project>",
    )


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (' depends="‸b"/>', "/>"),
        (' depends="‸b, x"/>', ' depends="x"/>'),
        (' depends="x,\n  ‸b"/>', ' depends="x"/>'),
        (' depends="x, ‸b, x"/>', ' depends="x, x"/>'),
        ('>\n  <antcall target="‸b"/>\n</target>', ">\n</target>"),
    ],
)
def test_remove_the_edge_that_closes_a_cycle(before, after):
    frame = '<project><target name="x"/><target name="b" depends="a"/><target name="a"{}</project>'
    check_fix(frame.format(before), "Remove the edge", frame.format(after))


def test_remove_an_edge_from_a_list_in_a_property():
    frame = """<Project><PropertyGroup><L>{}</L></PropertyGroup>
      <Target Name="B" DependsOnTargets="A"/><Target Name="A" DependsOnTargets="$(L)"/></Project>"""
    check_fix(frame.format("$(L);\n  ‸B;\n"), "Remove the edge", frame.format("$(L);\n"), "a.proj")


def test_suppress_here():
    check_fix(
        '<project>\r\n   <target name="a" depends="‸b"/>\r\n</project>',
        "Suppress missing-target",
        '<project>\r\n   <!-- targetlens-ignore: missing-target -->\r\n   <target name="a" depends="b"/>\r\n</project>',
    )


@pytest.mark.parametrize(
    ("body", "corrected"),
    [
        ('<target name="b" dep‸end="all"/>', 'depends="all"'),
        ('<target name="b" depends="a‸l"/>', 'depends="all"'),
        ('<import file="com‸on.xml"/>', '"common.xml"'),
        ('<import file="./Com‸mon.xml"/>', '"./common.xml"'),
    ],
)
def test_other_typos_are_corrected_too(body, corrected):
    files = {"build.xml": f'<project><target name="all"/>{body}</project>', "common.xml": "<project/>"}
    assert corrected in fixed(files, "Change to").text()


def test_a_new_target_takes_its_quotes_from_any_element():
    text = "<Project><PropertyGroup><L>Go‸ne</L></PropertyGroup><Target Name='A' DependsOnTargets='$(L)'/></Project>"
    assert "<Target Name='Gone'/>" in fixed({"a.proj": text}, "Create").text()
