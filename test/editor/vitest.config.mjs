import { defineConfig } from "vitest/config";

// The time-outs only end a hang: every test waits on a condition.
export default defineConfig({
  test: {
    include: ["test/editor/*.test.mjs"],
    fileParallelism: false,
    silent: "passed-only",
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: Number(process.env.ODM_TEST_TIMEOUT ?? 120_000), interval: 100 } },
  },
});
