import assert from "node:assert/strict";
import { test } from "node:test";
import { fromWords, toWords } from "../../src/taskWords";

const WANTED = {
  folder: "C:\\${x}",
  file: "${file}",
  through: "a=b.xml",
  targets: ["file=x", "", "é ${y}"],
  properties: { "a=b": "${file}", empty: "" },
  isMatched: false,
};
const replaced = (words: string[]) => words.map((word) => word.replace(/\$\{\w+\}/g, 'D:\\"new"'));

test("VS Code replaces the variables of a task of tasks.json", () => {
  assert.deepEqual(fromWords(replaced(toWords(WANTED, true))), {
    ...WANTED,
    file: 'D:\\"new"',
    targets: ["file=x", "", 'é D:\\"new"'],
    properties: { "a=b": 'D:\\"new"', empty: "" },
  });
});

test("any other request arrives as it is", () => {
  assert.deepEqual(fromWords(replaced(toWords(WANTED, false))), WANTED);
});
