"""Seeded builds that print properties and items between assignments, calls, macros and batches.

Nothing in them depends on the machine, so all that they print can be known beforehand. Each printed text stands in
`[[…]]`, on a line of its own. `really_printed` runs many of them in one process of the real tool.
"""

import os
import re
import subprocess
from random import Random
from typing import NamedTuple

from targetlens.reports.plan import plan_report

PROPERTIES = ("a", "b", "c", "d", "e")
WORDS = ("red", "green", "blue", "true", "false", "x y", "")
ITEMS = ("I", "J", "K")
FILES = ("one.cs", "two.cs", "sub/three.txt", "four")
_TARGETS = 5


class PrintingBuild(NamedTuple):
    files: dict[str, str]
    entry: str


def _some(random, make, least, most):
    return "\n".join(make() for _ in range(random.randint(least, most)))


def _later(random, number):
    """A target leads only to those with greater numbers, so there is no cycle."""
    later = [f"t{each}" for each in range(number + 1, _TARGETS)]
    return random.sample(later, random.randint(0, min(2, len(later))))


class _Ant:
    def __init__(self, random):
        self.random = random

    def name(self):
        return self.random.choice(PROPERTIES)

    def text(self, in_macro=False):
        pieces = [self.random.choice(WORDS), f"${{{self.name()}}}", f"${{{self.name()}}}", "${file.a}", "$$"]
        return "-".join(self.random.sample(pieces + ["@{x}", "@{y}"] * in_macro, self.random.randint(1, 2)))

    def gate(self, *attributes):
        return f'{self.random.choice(attributes)}="{self.name()}"' if self.random.random() < 0.25 else ""

    def task(self, callees=(), macros=2, in_macro=False, depth=0):
        """`macros` is how many of them it may use."""
        random, name, text = self.random, self.name(), self.text(in_macro)
        gate = self.gate("if:set", "unless:set")
        choices = [
            f'<echo message="[[{text}]]" {gate}/>',
            f'<echo message="[[{name}=${{{name}}}]]"/>',
            f"<echo>[[{text}]]</echo>",
            f'<property name="{name}" value="{text}" {gate}/>',
            f'<condition property="{name}" value="{text}"><isset property="{self.name()}"/></condition>',
            f'<condition property="{name}" else="no"><equals arg1="{text}" arg2="{random.choice(WORDS)}"/></condition>',
            f'<basename property="{name}" file="dir/{random.choice(FILES)}" suffix=".cs"/>',
            '<property file="values.properties" prefix="file"/>',
        ]
        if depth:
            choices += [f'<local name="{name}"/>'] * 2
        if macros:
            second = f'y="{self.text(in_macro)}"' * random.randint(0, 1)
            choices += [f'<m{random.randrange(macros)} x="{text}" {second} {gate}/>'] * 2
        if callees:
            callee, inherits = random.choice(callees), random.choice(["true", "true", "false"])
            head = f'target="{callee}" inheritAll="{inherits}"'
            choices.append(f'<antcall {head}><param name="{name}" value="{text}"/></antcall>')
            choices.append(f'<ant antfile="build.xml" {head}><property name="{name}" value="{text}"/></ant>')
        if depth < 2 and random.random() < 0.15:
            body = _some(random, lambda: self.task(callees, macros, in_macro, depth + 1), 1, 4)
            return f"<sequential>\n{body}\n</sequential>"
        return random.choice(choices)

    def macro(self, number):
        body = _some(self.random, lambda: self.task((), number, in_macro=True, depth=1), 2, 4)
        attributes = f'<attribute name="x"/><attribute name="y" default="{self.text()}"/>'
        return f'<macrodef name="m{number}">{attributes}<sequential>\n{body}\n</sequential></macrodef>'

    def target(self, number):
        body = _some(self.random, lambda: self.task(_later(self.random, number), depth=1), 2, 5)
        gate = self.gate("if", "unless") if number else ""
        return f'<target name="t{number}" depends="{",".join(_later(self.random, number))}" {gate}>\n{body}\n</target>'


def ant(seed):
    random = Random(seed)
    maker, root = _Ant(random), '<project xmlns:if="ant:if" xmlns:unless="ant:unless"'
    macros = "\n".join(map(maker.macro, range(2)))
    targets = "\n".join(map(maker.target, range(_TARGETS)))
    files = {
        "build.xml": f'{root} default="t0">\n{_some(random, lambda: maker.task(macros=0), 0, 2)}\n'
        f'<import file="common.xml"/>\n{_some(random, maker.task, 0, 2)}\n{targets}\n</project>\n',
        "common.xml": f"{root}>\n{macros}\n{_some(random, maker.task, 0, 1)}\n</project>\n",
        "values.properties": f"a={random.choice(WORDS)}\n",
    }
    return PrintingBuild(files, "build.xml")


class _MSBuild:
    def __init__(self, random):
        self.random = random

    def name(self):
        name = "P" + self.random.choice(PROPERTIES)
        return name.upper() if self.random.random() < 0.1 else name

    def text(self, *more):
        name = self.name()
        pieces = [self.random.choice(WORDS), f"$({name})", f"$({self.name()})", f"$({name}.ToUpper())", *more]
        return "-".join(self.random.sample(pieces, self.random.randint(1, 2)))

    def lists(self):
        item = self.random.choice(ITEMS)
        return f"@({item})", f"@({item}, '+')", f"@({item}->'%(Filename)%(M)')", f"@({item}->Count())"

    def batches(self):
        item = self.random.choice(ITEMS)
        return f"%({item}.Identity)", f"%({item}.M)", f"%({item}.Extension):@({item})"

    def condition(self, *more):
        random = self.random
        left = random.choice([f"$({self.name()})", *more])
        test = f"'{left}' {random.choice(['==', '!='])} '{random.choice(['', '', *WORDS[:2]])}'"
        return f'Condition="{test}"' if random.random() < 0.3 else ""

    def property_group(self, in_target=False):
        def line():
            name, more = self.name(), (*self.lists(), *self.batches()[:2]) if in_target else ()
            return f"<{name} {self.condition()}>{self.text(*more)}</{name}>"

        return f"<PropertyGroup {self.condition()}>\n{_some(self.random, line, 1, 3)}\n</PropertyGroup>"

    def item_group(self, in_target=False):
        random = self.random

        def line():
            item, other = random.sample(ITEMS, 2)
            files = ";".join(random.sample(FILES, random.randint(1, 3)))
            metadata = f"<M>{self.text()}</M>"
            choices = [
                f'<{item} Include="{files}" {self.condition()}/>',
                f'<{item} Include="{files}">{metadata}</{item}>',
                f'<{item} Include="@({other})" Exclude="{random.choice(FILES)}"/>',
                f"<{item} Include=\"@({other}->'%(Filename).o')\"/>",
                f'<{item} Remove="{random.choice(FILES)}"/>',
            ]
            if in_target:
                choices.append(f"<{item} {self.condition(f'%({item}.M)')}>{metadata}</{item}>")
                choices.append(f'<{item} Include="%({other}.Filename)"><M>%({other}.M)</M></{item}>')
            else:
                choices.append(f'<{item} Update="{random.choice(FILES)}">{metadata}</{item}>')
            return random.choice(choices)

        return f"<ItemGroup {self.condition()}>\n{_some(random, line, 1, 3)}\n</ItemGroup>"

    def top_level(self):
        if self.random.random() < 0.15:
            when = f"<When Condition=\"'$({self.name()})' == ''\">\n{self.property_group()}\n</When>"
            return f"<Choose>\n{when}\n<Otherwise>\n{self.item_group()}\n</Otherwise>\n</Choose>"
        return self.random.choice([self.property_group, self.item_group])()

    def task(self, callees):
        random = self.random
        printed = [self.text(), self.text(*self.lists()), random.choice(self.lists()), random.choice(self.batches())]
        choices = [f'<Message Importance="high" Text="[[{each}]]" {self.condition()}/>' for each in printed]
        choices += [self.property_group(True), self.item_group(True)] * 2
        output = f'<Output TaskParameter="Value" PropertyName="{self.name()}"/>'
        choices.append(f'<CreateProperty Value="v{self.text()}">{output}</CreateProperty>')
        for callee in callees:
            given = f"{self.name()}={random.choice(WORDS[:3])}"
            choices.append(f'<CallTarget Targets="{callee}"/>')
            choices.append(f'<MSBuild Projects="$(MSBuildProjectFullPath)" Targets="{callee}" Properties="{given}"/>')
        return random.choice(choices)

    def target(self, number):
        random = self.random
        body = _some(random, lambda: self.task(_later(random, number)), 2, 6)
        batching = f'Outputs="%({random.choice(ITEMS)}.M)"' if random.random() < 0.25 else ""
        attributes = (
            f'DependsOnTargets="{";".join(_later(random, number))}" {batching} {self.condition() * bool(number)}'
        )
        return f'<Target Name="t{number}" {attributes}>\n{body}\n</Target>'


def msbuild(seed):
    random = Random(seed)
    maker = _MSBuild(random)
    hook = f'{random.choice(["BeforeTargets", "AfterTargets"])}="t{random.randrange(_TARGETS)}"'
    targets = "\n".join(map(maker.target, range(_TARGETS)))
    defaults = f"<ItemDefinitionGroup><I><M>{maker.text()}</M></I></ItemDefinitionGroup>"
    files = {
        "build.proj": f'<Project DefaultTargets="t0">\n{_some(random, maker.top_level, 1, 3)}\n'
        f'<Import Project="common.targets"/>\n{_some(random, maker.top_level, 1, 3)}\n{targets}\n</Project>\n',
        "common.targets": f"<Project>\n{defaults}\n{_some(random, maker.top_level, 1, 2)}\n"
        f'<Target Name="hook" {hook}>\n{_some(random, lambda: maker.task(()), 1, 3)}\n</Target>\n</Project>\n',
    }
    return PrintingBuild(files, "build.proj")


GENERATORS = {"ant": ant, "msbuild": msbuild}


def write_builds(dialect, seeds, folder):
    """Each in a folder of its own. Returns their entry files, by seed."""
    entries = {}
    for seed in seeds:
        build, home = GENERATORS[dialect](seed), folder / str(seed)
        home.mkdir(parents=True)
        for name, text in build.files.items():
            (home / name).write_text(text, encoding="utf-8")
        entries[seed] = home / build.entry
    return entries


def really_printed(dialect, entries, folder):
    """By seed, the texts that the real tool prints."""
    if dialect == "ant":
        call = '<echo message="==={}==="/><ant dir="{.parent}" inheritAll="false"/>'
        text, command = '<project default="all"><target name="all">{}</target></project>', ["ant", "-S", "-f"]
    else:
        call = '<Message Importance="high" Text="==={}==="/><MSBuild Projects="{}"/>'
        text, command = '<Project><Target Name="All">{}</Target></Project>', ["dotnet", "msbuild", "-v:m", "-tl:off"]
    driver = folder / "driver.xml"
    driver.write_text(text.format("\n".join(call.format(*each) for each in entries.items())), encoding="utf-8")
    quiet = {"DOTNET_CLI_TELEMETRY_OPTOUT": "1", "DOTNET_NOLOGO": "1", "DOTNET_CLI_HOME": str(folder)}
    done = subprocess.run([*command, driver], env={**os.environ, **quiet}, capture_output=True, text=True, check=False)
    assert done.returncode == 0, (done.stdout + done.stderr)[-2000:]
    parts = re.split(r"===(\d+)===", done.stdout)
    return {int(seed): re.findall(r"\[\[.*\]\]", out) for seed, out in zip(parts[1::2], parts[2::2], strict=True)}


def planned_to_print(project):
    """As `plan --tasks` has them. A text that is unknown, or may not be printed, is None."""
    report = plan_report(project, [], str, with_tasks=True)
    assert report["error"] is None, report["error"]
    tasks = [*report["loadingTasks"], *(task for step in report["steps"] for task in step["tasks"])]
    printing = (each for each in tasks if each["name"] in ("echo", "Message") and each["status"] != "skip")
    return [
        next(text for name, text in task["parameters"].items() if name in ("message", "#text", "Text"))
        if task["status"] == "run"
        else None
        for task in sorted(printing, key=lambda each: each["order"])
    ]
