"""Batching, `Update`, wildcards and up-to-date checks inside targets."""

import pytest

from tests.msbuild.miniature import project
from tests.support.fixture import Fixture, check_diagnostics, fixed

LISTS = '<PropertyGroup><Logs>*.log</Logs></PropertyGroup><ItemGroup><A Include="a;b"/><B Include="c"/></ItemGroup>'


def target(body, attributes="", more=""):
    return project(f'{LISTS}<Target Name="T" {attributes}>{body}</Target>{more}')


@pytest.mark.parametrize(
    ("item", "code"),
    [
        ('<A «Update»="@(B)"><M>1</M></A>', "update-in-target"),
        ('<A «Update»="*.txt" M="1" Condition="true"/>', "update-in-target"),
        ('<A Update="@(a)" M="1"/>', None),
        ("<A Update=\"a\"><M Condition=\"'%(Identity)' == 'a'\">1</M></A>", None),
        ('<N Include="*.txt"><Link>x/«%(RecursiveDir)»%(Filename)</Link></N>', "batching"),
        ('<N Include="@(A)" Link="«%(N.Filename)»"/>', "batching"),
        ("<N Include=\"*.*\" Condition=\"'«%(Extension)»' == '.cs'\"/>", "batching"),
        ('<N Include="%(A.Identity)-«%(B.Identity)»"/>', "batching"),
        ('<N Include="@(A)" Link="%(Filename)"/>', None),
        ('<N Include="x" M="1" Link="%(M)"/>', None),
        ('<A Include="@(A->\'%(Identity).pdb\')" Link="%(A.Filename)"/>', None),
        ('<N Include="@(A)" With="%(B.Identity)"/>', None),
    ],
)
def test_items(item, code):
    check_diagnostics(target(f"<ItemGroup>{item}</ItemGroup>"), *[f"warning {code}"] * bool(code))


@pytest.mark.parametrize(
    ("task", "code"),
    [
        ('<Copy SourceFiles="%(A.Identity)" DestinationFolder="«%(B.Identity)»"/>', "batching"),
        ("<Message Text=\"x\" Condition=\"'%(A.Identity)' == '«%(B.Identity)»'\"/>", "batching"),
        ('<Message Text="%(A.Identity)%(B.Identity)"/>', None),
        ("<Message Text=\"@(A->'%(Filename)') in %(B.Identity)\"/>", None),
        ('<Delete files="a;«obj/**/*.tmp»"/>', "unexpanded-wildcard"),
        ('<Delete Files="«$(Logs)»"/>', "unexpanded-wildcard"),
        ("<Delete Files=\"$([System.IO.Directory]::GetFiles('.', '*.log'))\"/>", None),
        ('<Exec Command="rm *.log"/>', None),
    ],
)
def test_tasks(task, code):
    check_diagnostics(target(task), *[f"warning {code}"] * bool(code))


def test_update_becomes_a_condition():
    fixture = fixed(target('<ItemGroup><A Up‸date="a;b" M="1"/></ItemGroup>'), "Replace 'Update'")
    assert "<A Condition=\"'%(A.Identity)' == 'a' or '%(A.Identity)' == 'b'\" M" in fixture.text()


def test_a_wildcard_moves_into_an_item():
    fixture = fixed(target("<Delete Files='*.l‸og'/>"), "Expand it")
    assert "<_DeleteFiles Include='*.log' /></ItemGroup><Delete Files='@(_DeleteFiles)'/>" in fixture.text()


def test_outputs_read_a_property_of_the_body():
    body = '<PropertyGroup><Out>x.txt</Out></PropertyGroup><Exec Command="make"/>'
    (found,) = check_diagnostics(target(body, 'Inputs="@(A)" Outputs="«$(Out)»"'), "warning incremental")
    assert "always skipped" in found.message
    check_diagnostics(target(body, 'Outputs="$(Out)"'))


def test_typing_another_setter_clears_the_warning():
    body = '<ItemGroup><N Include="x"/></ItemGroup>'
    fixture = Fixture(target(body, 'Inputs="@(N)" Outputs="y"', '<Target Name="Fill" BeforeTargets="T">‸</Target>'))
    fixture.edit(fixture.path, fixture.offset, fixture.offset, "")
    assert [each.code for each in fixture.diagnostics()] == ["incremental"]
    fixture.edit(fixture.path, fixture.offset, fixture.offset, body)
    assert fixture.diagnostics() == []


def test_outputs_that_are_not_written():
    copy = '<Copy SourceFiles="@(A)" DestinationFolder="out"/>'
    text = 'Inputs="@(A)" Outputs="{}"'
    check_diagnostics(target(copy, text.format("«@(A->'out/%(Filename).txt')»")), "warning incremental")
    check_diagnostics(target(copy, text.format("@(A->'out/%(Filename)')")))
    check_diagnostics(target(copy, text.format("always.run")))
    check_diagnostics(target('<Message Text="checked"/>', text.format("«t.stamp»")), "warning incremental")
    stamp = '<Target Name="Stamp" AfterTargets="T"><Touch Files="t.stamp"/></Target>'
    check_diagnostics(target(copy, text.format("t.stamp"), stamp))
