import assert from "node:assert/strict";
import { test } from "node:test";
import { SILENT_SECONDS, watchPulse } from "../../src/pulse";

test("silence is told once, and so is its end, even by an error", async (context) => {
  context.mock.timers.enable({ apis: ["setInterval"] });
  const pass = async (seconds: number) => {
    for (let left = seconds; left > 0; left--) {
      context.mock.timers.tick(1000);
      await new Promise(setImmediate);
    }
  };
  const told: boolean[] = [];
  const unanswered: ((error: Error) => void)[] = [];
  let isFrozen = false;
  const ping = () => (isFrozen ? new Promise((_, reject) => unanswered.push(reject)) : Promise.resolve(null));
  const stop = watchPulse(ping, (isSilent) => told.push(isSilent));

  await pass(10 * SILENT_SECONDS);
  isFrozen = true;
  await pass(SILENT_SECONDS);
  assert.deepEqual(told, []);
  await pass(10 * SILENT_SECONDS);
  assert.deepEqual([told, unanswered.length], [[true], 1]);
  unanswered.pop()?.(new Error("no such method"));
  await pass(1);
  assert.deepEqual(told, [true, false]);

  await pass(2 * SILENT_SECONDS);
  stop();
  unanswered.pop()?.(new Error("the server was ended"));
  await pass(1);
  assert.deepEqual(told, [true, false, true]);
});
