// What can be said about a problem without running it.
import type { Scope } from "../method/constant";
import { paramResult } from "../method/lower";
import * as real from "../numbers/real";
import { shortNumber } from "../numbers/real";
import type { ProblemResult } from "../results/run";
import { attempt, type Finding, type Span } from "../syntax/finding";
import type { ProblemBlock } from "../syntax/tree";
import { doubleDoubles } from "./arithmetic";
import { differentiate } from "./derivative";
import { type Node, zero } from "./graph";
import { atStart } from "./initial";
import { lowerProblem, type Problem } from "./lower";
import { isNegligible, measure } from "./significance";
import type { GivenFunctions, Quantity } from "./variables";

export interface Miss {
  /** Among the residuals asked about. */
  which: number;
  t: number;
  value: number;
}

/** The first of the residuals, functions of the time, that is not 0 at one of the times. */
export function firstMiss({ variables }: Problem, residuals: readonly Node[], times: readonly number[]): Miss | undefined {
  const undefinedAt: Miss[][] = [];
  for (const t of times) {
    const measured = measure(variables.graph, residuals, () => doubleDoubles.fromNumber(t));
    const which = measured.findIndex((residual) => Number.isFinite(residual.value + residual.size) && !isNegligible(residual));
    if (which >= 0) return { which, t, value: measured[which].value };
    undefinedAt.push(measured.flatMap(({ value }, i) => (Number.isNaN(value) ? [{ which: i, t, value }] : [])));
  }
  // A single undefined value may be an overflow or a removable singularity.
  return undefinedAt.every((misses) => misses.length > 0) ? undefinedAt[0][0] : undefined;
}

/** The equations in which every quantity is given, with the functions put in. */
export function residualsOf({ variables, equations }: Problem, given: GivenFunctions): { node: Node; equation: number; quantities: Quantity[] }[] {
  const { graph } = variables;
  const covered = equations
    .map(({ left, right }, equation) => ({ node: graph.subtract(left, right), equation, quantities: variables.quantitiesOf([left, right]) }))
    .filter(({ quantities }) => quantities.every((quantity) => given.get(quantity) !== undefined));
  const nodes = graph.substitute(covered.map(({ node }) => node), (input) => (input === variables.time ? input : given.get(variables.quantities.get(input)!)!));
  return covered.map((entry, i) => ({ ...entry, node: nodes[i] }));
}

function exactMismatches(problem: Problem): Finding[] {
  const { variables, equations, exact, history, initial, variable } = problem;
  const { graph } = variables;
  const [from, to] = [problem.from, problem.to].map(real.toNumber);
  const findings: Finding[] = [];
  const report = (message: string, span: Span): number => findings.push({ code: "exact-mismatch", message, span });
  const amount = ({ value }: Miss): string => (Number.isNaN(value) ? "it is undefined" : `the sides differ by ${shortNumber(Math.abs(value), 3)}`);

  const starts = [...initial].flatMap(([node, { value }]) => {
    const quantity = variables.quantities.get(node)!;
    const solution = exact.get(quantity);
    return solution === undefined ? [] : [{ quantity, solution, value }];
  });
  const solutions = atStart(problem, starts.map(({ solution }) => solution));
  const gaps = measure(graph, starts.map(({ value }, i) => graph.subtract(solutions[i], value)), () => doubleDoubles.zero);
  const wrong = gaps.findIndex((gap) => Number.isFinite(gap.value) && !isNegligible(gap));
  if (wrong >= 0) {
    const { quantity, value } = starts[wrong];
    const [gives, wanted] = measure(graph, [solutions[wrong], value], () => doubleDoubles.zero).map((side) => shortNumber(side.value, 10));
    const name = `${variables.nameOf(quantity)}(${real.describe(problem.from)})`;
    report(`This gives ${name} = ${gives}, but the initial value is ${wanted} (they differ by ${shortNumber(Math.abs(gaps[wrong].value), 3)}). Correct one of them.`, exact.spans.get(quantity.unknown)!);
  }

  // One point lies near the start, where a fast transient has not yet died away.
  const fractions = equations.length > 200 ? [0.0137, 0.618] : [0.382, 0.0137, 1.3e-4, 1.7e-7, 0.618, 0.913];
  const residuals = residualsOf(problem, exact);
  const miss = firstMiss(problem, residuals.map(({ node }) => node), fractions.map((fraction) => from + (to - from) * fraction));
  if (miss) {
    const { equation, quantities } = residuals[miss.which];
    const subject = variables.quantities.get(equations[equation].left) ?? quantities[0];
    const advice =
      variables.unknowns[subject.unknown].index === null
        ? "Check both for a misprint."
        : "If it solves the partial differential equation, the errors of a run include those of the discretisation in space.";
    const which = variables.quantities.has(equations[equation].left) ? `the equation for ${variables.nameOf(subject)}` : "this equation";
    report(`The exact solution does not satisfy ${which}: at ${variable} = ${shortNumber(miss.t, 3)} ${amount(miss)}. ${advice}`, equations[equation].span);
  }

  // Before the start the equations see the history, so the exact solution must agree with it there.
  const pasts = [...variables.quantities.values()].filter((quantity) => quantity.argument !== null && quantity.order === 0);
  const shared = [...new Set(pasts.map(({ unknown }) => unknown))].filter((unknown) => exact.spans.has(unknown) && history.spans.has(unknown));
  const differences = shared.map((unknown) => graph.subtract(...([exact, history].map((given) => given.get({ unknown, order: 0, argument: null }) ?? zero) as [Node, Node])));
  const reach = Math.max(0, ...measure(graph, atStart(problem, problem.delays.map(({ argument }) => argument)), () => doubleDoubles.zero).map(({ value }) => from - value));
  const stray = reach > 0 && !miss ? firstMiss(problem, differences, [from - 0.382 * reach, from - 0.913 * reach]) : undefined;
  if (stray && !Number.isNaN(stray.value)) {
    report(`The exact solution is not the history: at ${variable} = ${shortNumber(stray.t, 3)} ${amount(stray)}. Correct one of them.`, history.spans.get(shared[stray.which])!);
  }
  return findings;
}

const checked = new WeakMap<Problem, Finding[]>();

export function checkExact(problem: Problem): Finding[] {
  const findings = checked.get(problem) ?? (problem.exact.spans.size > 0 ? exactMismatches(problem) : []);
  checked.set(problem, findings);
  return findings;
}

function summarize(block: ProblemBlock, problem: Problem): ProblemResult {
  const { variables, components, exact, start } = problem;
  const { graph, quantities, time } = variables;
  const slopes = components.map(({ slope }) => slope);
  // Linear when the derivative in a direction of fresh inputs mentions no quantity.
  const change = differentiate(graph, slopes, (input) => (quantities.has(input) ? graph.input() : zero));
  const covered = variables.unknowns.filter((_, unknown) => exact.get({ unknown, order: 0, argument: null }) !== undefined).length;
  return {
    name: block.name.name,
    title: block.title,
    variable: problem.variable,
    interval: [real.toNumber(problem.from), real.toNumber(problem.to)],
    unknowns: components.map(({ name }) => name),
    params: problem.params.map(paramResult),
    order: components.reduce((most, { order }) => Math.max(most, order + 1), 1),
    linear: variables.quantitiesOf(change).length === 0,
    autonomous: !graph.inputsOf(slopes).includes(time),
    delays: problem.delays.length,
    index: problem.index,
    completed: components.flatMap(({ name, node }) => (start?.found.has(node) ? [{ name, value: start.found.get(node)!.high }] : [])),
    exact: covered === 0 ? "none" : checkExact(problem).length > 0 ? "mismatch" : covered < variables.unknowns.length ? "partial" : "verified",
  };
}

export function checkProblem(block: ProblemBlock, overrides: Scope): { result: ProblemResult | null; findings: Finding[] } {
  const lowered = lowerProblem(block, overrides);
  const { problem } = lowered;
  const findings = [...lowered.findings];
  const result = problem && attempt(findings, block.name.span, () => summarize(block, problem));
  return { result: result ?? null, findings: problem && result ? [...findings, ...checkExact(problem)] : findings };
}
