import { basisNote } from "../core/report/continuous";
import { continuousLines, displayNum, formulaLines, formulaNotes, leadingErrorLines, stabilityLines, tableauLines } from "../core/report/display";
import { escapeMarkdown } from "../core/report/escape";
import { facts, paramsText, summary } from "../core/report/facts";
import type { ContinuousScheme, FormulaResult, PartialMethod } from "../core/results/method";
import { bold, codeBlock, factLines, hoverWidth, paragraphs, rule, titleLine } from "./markdown";

const mostFormulas = 12;

export function formulasHover(formulas: FormulaResult[]): string {
  const shown = formulas.slice(0, mostFormulas).map((formula) => {
    const [order, ...rest] = formulaNotes(formula);
    return paragraphs([codeBlock(formulaLines(formula, hoverWidth)), [bold(order), ...rest.map(escapeMarkdown)].join(" · ")]);
  });
  const more = formulas.length > mostFormulas ? [`${formulas.length - mostFormulas} more are in the stability panel.`] : [];
  return [...shown, ...more].join(`\n\n${rule}\n\n`);
}

export function continuousHover(scheme: ContinuousScheme): string {
  const degree = Math.max(...scheme.weights.map(({ coefficients }) => coefficients.length)) - 1;
  const note = basisNote(scheme);
  return paragraphs([`${bold("Continuous scheme")} of degree ${degree}`, codeBlock(["y(tₙ + x h) =", ...continuousLines(scheme, hoverWidth)]), note && escapeMarkdown(note)]);
}

export const steppingHover = (method: PartialMethod): string => factLines(facts(method).filter(({ topic }) => topic === "stepping"));

export function rungeKuttaHover(method: PartialMethod): string {
  const lines = method.tableau ? tableauLines(method.tableau, displayNum, " ") : [];
  const fits = lines.length > 0 && lines.every((line) => line.length <= hoverWidth);
  return paragraphs([factLines(facts(method).filter(({ topic }) => topic === "rungeKutta")), fits && codeBlock(lines)]);
}

/** What is looked for most comes first, since a hover shows only its top without scrolling. */
export function overviewHover(method: PartialMethod): string {
  const { name, title, source, order, orderDetails, stability } = method;
  const all = facts(method);
  const isVerdict = (label: string): boolean => /^(Zero|A|L)-stable$/.test(label);
  const verdicts = all.filter(({ label }) => isVerdict(label));
  const marks = verdicts.map(({ label, holds }) => (holds ? `✓ ${bold(label)}` : `✗ not ${label.replace("Zero", "zero")}`));
  const proof = stability && `*${stability.proved ? "proved" : "numerical"}*`;
  const reasons = verdicts.filter(({ text }) => text.startsWith("no: ")).map(({ label, text }) => ({ label: `Not ${label.replace("Zero", "zero")}`, text: text.slice(4) }));
  const error = order !== undefined && orderDetails && leadingErrorLines(order, orderDetails, hoverWidth);
  const rungeKutta = rungeKuttaHover(method);
  return paragraphs([
    titleLine(name, title) + (method.params.length ? ` (${escapeMarkdown(paramsText(method))})` : ""),
    [escapeMarkdown(summary(method)), ...(stability ? [[...marks, proof].join(" &ensp; ")] : [])].join("  \n"),
    steppingHover(method),
    stability && codeBlock(stabilityLines(stability, hoverWidth)),
    order !== undefined && paragraphs([rule, factLines(all.filter(({ topic }) => topic === "order")), error && codeBlock(error)]),
    stability && paragraphs([rule, factLines([...reasons, ...all.filter(({ topic, label }) => topic === "stability" && !isVerdict(label) && label !== "Verdicts")])]),
    rungeKutta && paragraphs([rule, rungeKutta]),
    source && paragraphs([rule, escapeMarkdown(source)]),
  ]);
}
