"""Variables, watches and the console."""

import json

import pytest

from tests.dap.samples import ANT, MSBUILD, NANT
from tests.support.debugger import RefusedError

STOPS = {"ant": (ANT, "@{what} $"), "nant": (NANT, "${part}"), "msbuild": (MSBUILD, "<CreateProperty")}


@pytest.mark.parametrize(
    ("dialect", "expression", "result"),
    [
        ("ant", "stamp", "lite-1"),
        ("ant", "${who}/${unset}", "Ada/${unset}"),
        ("ant", "@{what} @{how}", "Ada Ada!"),
        ("ant", '<equals arg1="@{what}" arg2="${who}"/>', "true"),
        ("ant", '<and><isset property="stamp"/><available file="common.xml"/></and>', "true"),
        ("ant", '<available file="absent.xml"/>', "false"),
        ("nant", "${label}", "full!"),
        ("nant", "label", "full!"),
        ("nant", "${string::to-upper(part)}-${1 + 2}", "A-3"),
        ("nant", "mode == 'full' and not property::exists('other')", "True"),
        ("nant", "${target::get-current-target()} ${target::has-executed('init')}", "all True"),
        ("nant", "target::has-executed('inner')", "False"),
        ("msbuild", "$(mode.ToUpper())", "FULL"),
        ("msbuild", "$(Made)", ""),
        ("msbuild", "@(Source)", "a.cs;b;c.cs"),
        ("msbuild", "@(Source->Count()) @(Source->'%(Kind)', '+')", "2 lite+lite"),
        ("msbuild", "Source", "2 items"),
        ("msbuild", "'$(Mode)' == 'FULL' and Exists('common.props')", "true"),
        ("msbuild", "$(Extra) > 1", "false"),
        ("msbuild", "$(MSBuildThisFile)", "app.proj"),
    ],
)
def test_each_dialect_evaluates_its_own_expressions(launch, dialect, expression, result):
    assert launch(*STOPS[dialect]).evaluate(expression) == result


@pytest.mark.parametrize(
    ("dialect", "expression", "message"),
    [
        ("ant", "${open", "never closed"),
        ("ant", "<isset>", "well-formed"),
        ("ant", "<isset/>", "needs the attribute 'property'"),
        ("ant", "stmp", "'stmp' is not set here. Did you mean 'stamp'"),
        ("nant", "${absent}", "is not set"),
        ("nant", "1 +", "."),
        ("msbuild", "'a' = 'b'", "a comparison is written =="),
        ("msbuild", "$(Mode.Nope())", "Nope"),
        ("msbuild", "%(Source.Filename)", "only inside a batch"),
    ],
)
def test_a_wrong_expression_gets_its_cause(launch, dialect, expression, message):
    with pytest.raises(RefusedError, match=message):
        launch(*STOPS[dialect]).evaluate(expression)


def test_variables_show_the_latest_change_first_and_items_with_their_metadata(launch):
    debugger = launch(MSBUILD, "%(Source.Filename)", properties={"Given": 1})
    assert list(debugger.variables("Properties").items())[:2] == [("Extra", "1"), ("Mode", "full")]
    assert debugger.evaluate("$(Given)") == "1"
    assert debugger.variables("Parameters") == {"Text": "a"}
    assert debugger.variables("Items", "Source") == {"[0]": "a.cs"}
    assert debugger.variables("Items", "Source", "[0]") == {"Kind": "lite"}
    debugger.move("continue")
    assert debugger.evaluate("%(Filename) %(Source.Kind)") == "b;c lite"


def test_nested_parameters_are_expanded(launch):
    assert launch(ANT, "<antcall").variables("Parameters", "<param>") == {"name": "who", "value": "Ada"}


def test_a_file_that_the_build_may_have_made_is_unknown_only_afterwards(launch):
    debugger = launch(MSBUILD.replace('Message Text="hook"', 'Touch Files="x" AlwaysCreate="true"'), "<Touch")
    assert debugger.evaluate("Exists('x')") == "false"
    debugger.move("next")
    assert "unknown" in debugger.evaluate("Exists('x')")


def test_the_environment_stays_concealed_until_it_is_asked_for(launch, monkeypatch):
    monkeypatch.setenv("TOKEN", "hunter2")
    debugger = launch(MSBUILD.replace("<Mode>lite", "<Mode>$(TOKEN)").replace('"hook"', '"is $(Mode)"'), '"is $')
    scopes = ("Properties",), ("Parameters",), ("Items", "Source", "[0]")
    shown = [debugger.variables(*each) for each in scopes]
    hovers = [debugger.evaluate(each, "hover") for each in ("TOKEN", "$(Mode)", "@(Source->'%(Kind)')")]
    assert "hunter2" not in json.dumps([shown, hovers, debugger.events])
    assert all("concealed" in each for each in (shown[0]["TOKEN"], shown[1]["Text"], shown[2]["Kind"], *hovers))
    assert [debugger.evaluate(each) for each in ("TOKEN", "$(Mode)")] == ["hunter2", "hunter2"]
