import { runChart } from "../../src/core/report/runCharts";
import { convergenceTable, runTable, runTables, type Table } from "../../src/core/report/runTable";
import type { RunResult } from "../../src/core/results/run";
import type { Figure } from "../plot/figure";
import { heatFigure, phaseFigure, type Plotted, profilesFigure, residualFigure, solutionFigure, stepsFigure } from "./figures";

export interface Selection {
  runs: Plotted[];
  /** The one that is shown where only one can be. */
  run: Plotted;
  /** The places of the chosen options in the view's `lists`. */
  picks: number[];
}

interface RunView {
  label: string;
  applies(runs: Plotted[]): boolean;
  /** It shows one run, which the user picks. */
  single?: boolean;
  /** Further choices: a label, the options and the place of the one to begin with. */
  lists?(run: Plotted): [string, string[], number][];
  figure?(selection: Selection): Figure;
  tables(selection: Selection): Table[];
}

const names = ({ plot }: Plotted): string[] => plot.series.map(({ name }) => name);
const fields = ({ plot }: Plotted): [string, string[], number][] => [["Unknown", plot.fields.map(({ name }) => name), 0]];
const hasField = (runs: Plotted[]): boolean => runs.some(({ plot }) => plot.fields.length > 0);
const measured = (runs: RunResult[]): RunResult[] => runs.filter(({ status, maxError }) => status === "ok" && Number(maxError) > 0);
const ownTable = ({ run }: Selection): Table[] => [runTable(run)];
const comparison = ({ runs }: Selection): Table[] => [convergenceTable(runs)];

export const views: Record<ViewName, RunView> = {
  solution: {
    label: "Solution",
    applies: () => true,
    single: true,
    lists: (run) => (names(run).length > 1 ? [["Unknown", ["all", ...names(run)], 0]] : []),
    figure: ({ run, picks }) => solutionFigure(run, names(run)[picks[0] - 1]),
    tables: ownTable,
  },
  heat: { label: "Heat map", applies: hasField, single: true, lists: fields, figure: ({ run, picks }) => heatFigure(run, picks[0]), tables: ownTable },
  profiles: { label: "Profiles", applies: hasField, single: true, lists: fields, figure: ({ run, picks }) => profilesFigure(run, picks[0]), tables: ownTable },
  phase: {
    label: "Phase",
    applies: (runs) => runs.some((run) => names(run).length > 1),
    single: true,
    lists: (run) => [["Across", names(run), 0], ["Up", names(run), 1]],
    figure: ({ run, picks }) => phaseFigure(run, picks[0], picks[1]),
    tables: () => [],
  },
  error: { label: "Error", applies: (runs) => runs.some(({ plot }) => plot.error), figure: ({ runs }) => runChart(runs, "error"), tables: comparison },
  convergence: {
    label: "Convergence",
    applies: (runs) => measured(runs).filter(({ h }) => h !== null).length > 1,
    figure: ({ runs }) => runChart(runs, "convergence"),
    tables: comparison,
  },
  work: { label: "Work", applies: (runs) => measured(runs).length > 1, figure: ({ runs }) => runChart(runs, "work"), tables: comparison },
  steps: { label: "Steps", applies: (runs) => runs.some(({ plot }) => plot.stepSizes), figure: ({ runs }) => stepsFigure(runs), tables: comparison },
  residual: { label: "Residual", applies: (runs) => runs.some(({ plot }) => plot.residual), figure: ({ runs }) => residualFigure(runs), tables: comparison },
  table: { label: "Tables", applies: () => true, tables: ({ runs }) => runTables(runs) },
};

export type ViewName = "solution" | "heat" | "profiles" | "phase" | "error" | "convergence" | "work" | "steps" | "residual" | "table";
