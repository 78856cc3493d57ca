import { regionChart } from "./plot";
import { coefficientsCsv } from "./report/coefficientsCsv";
import { juliaCode } from "./report/code/julia";
import { mapleCode } from "./report/code/maple";
import { matlabCode } from "./report/code/matlab";
import { pythonCode } from "./report/code/python";
import { type ExportFormat, needsRuns } from "./report/exportFormats";
import { latexDocument } from "./report/latexDocument";
import { manuscript } from "./report/manuscript";
import { markdownDocument } from "./report/markdownDocument";
import { runTables } from "./report/runTable";
import { formatTables } from "./report/runTableFormats";
import type { MethodResult } from "./results/method";
import type { RunResult } from "./results/run";
import { Mistake } from "./syntax/finding";

export function exportDocument(format: ExportFormat, { methods, runs }: { methods: MethodResult[]; runs: RunResult[] }): string {
  if (!methods.length && !(needsRuns(format) && runs.length)) throw new Mistake("missing-value", "There is no method to export.");
  switch (format) {
    case "latex":
    case "markdown": {
      const parts = manuscript(
        methods.map((method) => ({ method, region: regionChart([method]) })),
        runTables(runs),
      );
      return format === "latex" ? latexDocument(parts) : markdownDocument(parts);
    }
    case "csv":
      return runs.length ? formatTables(runTables(runs), "csv") : coefficientsCsv(methods);
    case "python":
      return pythonCode(methods);
    case "matlab":
      return matlabCode(methods);
    case "julia":
      return juliaCode(methods);
    case "maple":
      return mapleCode(methods);
  }
}
