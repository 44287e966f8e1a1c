import assert from "node:assert/strict";
import { test } from "node:test";
import { RunStates } from "../../src/runStates";

const uri = "file:///build.xml";
const dist = { uri, targets: ["dist"] };

function setUp() {
  const clock = { time: 0, changes: 0 };
  const states = new RunStates(
    () => clock.changes++,
    () => clock.time,
  );
  return { clock, states };
}

void test("a run shows on its target and its file, and then its result and time do", () => {
  const { clock, states } = setUp();
  const end = states.begin(dist);
  const summaries = () => [dist, { uri }, { uri, targets: ["clean"] }].map((each) => states.of(each)?.summary);
  assert.deepEqual(summaries(), ["running", "running", undefined]);
  clock.time = 2440;
  end("failed");
  assert.deepEqual(summaries(), ["failed in 2.4 s", "failed in 2.4 s", undefined]);
  assert.equal(clock.changes, 2);
});

void test("a file is running until the last of its runs has ended", () => {
  const { clock, states } = setUp();
  const [first, second] = [states.begin(dist), states.begin({ uri, targets: ["serve"] })];
  first("succeeded");
  assert.deepEqual([states.of(dist)?.outcome, states.of({ uri })?.outcome], ["succeeded", "running"]);
  clock.time = 119_800;
  second("cancelled");
  assert.equal(states.of({ uri })?.summary, "cancelled after 2 min 0 s");
});
