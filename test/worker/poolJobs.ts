// A worker for the pool's tests: its jobs misbehave on request.
import { existsSync, writeFileSync } from "node:fs";
import { parentPort, threadId } from "node:worker_threads";
import { serve } from "../../src/worker/serve";

const handlers = {
  echo: (input) => input,
  thread: () => [threadId],
  fail() {
    throw new Error("a plain failure");
  },
  *hang() {
    yield "begun";
    for (;;);
  },
  *count(_, cancelled) {
    while (!cancelled()) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      yield "more";
    }
    yield "what I have";
  },
  die: () => process.exit(3),
  dieOnce(marker) {
    if (existsSync(marker)) return ["second try"];
    writeFileSync(marker, "");
    process.exit(3);
  },
};

parentPort.on(
  "message",
  serve(handlers, (reply) => parentPort.postMessage(reply)),
);
