// Runs suite/ inside VS Code. The counts go to the file that the first argument names.
import path from "node:path";
import { root } from "../../scripts/project.mjs";
import { timeout } from "./harness.mjs";
import { runInside } from "./inside.mjs";

const env = { ODM_TEST_REPORT: process.argv[2] ?? "", ODM_TEST_TIMEOUT: `${timeout}` };
process.exitCode = await runInside(path.join(root, "test/editor/suite/index.cjs"), env);
