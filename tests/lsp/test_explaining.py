import json
import re
from urllib.parse import unquote

import pytest

from tests.support.client import Client, at

TEXT = """<project default="all">
  <property name="mode" value="lite"/>
  <target name="all"><antcall target="show"><param name="mode" value="full"/></antcall></target>
  <target name="show">
    <echo message="${mode}"/>
  </target>
</project>"""


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    path = tmp_path_factory.mktemp("explaining").resolve() / "build.xml"
    path.write_bytes(TEXT.encode())
    client = Client()
    client.initialize([path.parent], options={"commandLinks": True})
    yield client, client.open(path)
    client.close()


def test_the_link_in_a_hover_explains_what_the_hover_shows(opened):
    client, uri = opened
    place = at(uri, TEXT, "${mo")
    text = client.request("textDocument/hover", place)["contents"]["value"]
    command, query = re.search(r"\[Explain\]\(command:([\w.]+)\?(\S+)\)$", text).groups()
    (argument,) = json.loads(unquote(query))
    assert client.command("targetlens.explain", argument)["value"] == "full"
    assert client.command("targetlens.explain", {"uri": uri, "position": place["position"]})["value"] == "full"
    client.command(command, argument)
    assert 'mode is "full" before build.xml:5' in client.notification("window/showMessage")["message"]


def test_a_property_of_the_question_is_not_said_to_come_from_the_settings(opened):
    client, uri = opened
    report = client.command("targetlens.explain", {"uri": uri, "name": "mode", "properties": {"mode": "x"}})
    assert (report["value"], report["origin"]) == ("x", "passed to this build")


def test_a_name_alone_and_no_name(opened):
    client, uri = opened
    assert client.command("targetlens.explain", {"uri": uri, "name": "mode"})["value"] == "lite"
    assert [each["name"] for each in client.command("targetlens.explain", {"uri": uri})["inputs"]] == ["mode"]


def test_a_plan_with_tasks_and_a_property_that_nothing_reads(opened):
    client, uri = opened
    plan = client.command("targetlens.plan", {"uri": uri, "tasks": True, "properties": {"mdoe": "x"}})
    assert plan["steps"][1]["tasks"][0]["parameters"] == {"message": "full"}
    assert "Did you mean 'mode'?" in plan["warnings"][0]
