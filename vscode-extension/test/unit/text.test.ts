import assert from "node:assert/strict";
import { test } from "node:test";
import { looksLikeBuildFile, needsXmlColouring } from "../../src/recognise";
import { parseProperties } from "../../src/shared/properties";
import { withoutIcons, withoutLinks } from "../../src/text";

test("properties: quotes, empty values, Windows paths and the tools' own prefixes", () => {
  assert.deepEqual(parseProperties(` a=1 b="two words" c='say "x"' d= e=C:\\out\\ -Df=x=y -p:G=A;B -D:h=1 `), {
    a: "1",
    b: "two words",
    c: 'say "x"',
    d: "",
    e: "C:\\out\\",
    f: "x=y",
    G: "A;B",
    h: "1",
  });
  assert.deepEqual(parseProperties("  "), {});
});

test("properties: what cannot be read is quoted", () => {
  for (const rest of ["b", "=1", 'b="open', 'b="x"y']) {
    assert.equal(parseProperties(`a=1 ${rest}`), `Cannot read “${rest}”. Write name=value other="two words"`);
  }
});

test("build files are told from other XML by their root", () => {
  const prolog = '<?xml version="1.0"?>\r\n<!-- <html> --><!DOCTYPE project [<!ENTITY a SYSTEM "a.xml">]>';
  assert.ok(looksLikeBuildFile("ci.xml", `${prolog}<project default="a">`));
  assert.ok(looksLikeBuildFile("a.csproj", '<Project Sdk="Microsoft.NET.Sdk">'));
  assert.ok(!looksLikeBuildFile("C:\\a\\pom.xml", "<project>"));
  assert.ok(!looksLikeBuildFile("parent.xml", '<project xmlns="http://maven.apache.org/POM/4.0.0">'));
  assert.ok(!looksLikeBuildFile("a.xml", "<!-- <project> --><projects>"));
});

test("only NAnt's files and XML solutions are given XML colouring", () => {
  assert.ok(needsXmlColouring("Default.BUILD", "\n<project>"));
  assert.ok(needsXmlColouring("All.slnx", "<Solution>"));
  assert.ok(!needsXmlColouring("All.sln", "Microsoft Visual Studio Solution File"));
  assert.ok(!needsXmlColouring("meson.build", "project('a') # <project>"));
  assert.ok(!needsXmlColouring("notes.txt", "<project>"));
});

test("a name cannot become a link or an icon", () => {
  assert.doesNotMatch(withoutLinks("no target [a](command:b)"), /\]\(/);
  assert.equal(withoutIcons("copy $(OutDir)"), "copy \\$(OutDir)");
});
