// Where a jump in a derivative, born at the start, comes back through the delays.
import * as real from "../numbers/real";
import { type Arithmetic, doubleDoubles } from "../problem/arithmetic";
import { firstMiss } from "../problem/check";
import { functionOfTime } from "../problem/compile";
import { atStart } from "../problem/initial";
import type { Delay, Problem } from "../problem/lower";
import { isNegligible, measure } from "../problem/significance";
import { compareTimes } from "./past";

export interface BreakingPoint<T> {
  t: T;
  /** The lowest derivative that may jump there. */
  derivative: number;
}

const mostPoints = 2000;

/** The lowest derivative that may jump at the start; Infinity when the history itself solves the equations. */
function firstJump(problem: Problem): number {
  const { variables, history, initial } = problem;
  const { graph } = variables;
  if (history.spans.size === 0) return Infinity;
  const gaps = [...initial].flatMap(([node, { value }]) => {
    const past = history.get(variables.quantities.get(node)!);
    return past === undefined ? [] : [graph.subtract(past, value)];
  });
  if (!measure(graph, atStart(problem, gaps), () => doubleDoubles.zero).every((gap) => isNegligible(gap))) return 0;
  const isSolution = history.spans.size === variables.unknowns.length && !firstMiss(problem, history, [1.3e-4, 0.0137, 0.382]);
  return isSolution ? Infinity : 1;
}

/** Gives the times at which the delayed argument passes a point. */
function crossings<T>(problem: Problem, a: Arithmetic<T>, { argument, lag }: Delay): (point: T) => T[] {
  const { graph } = problem.variables;
  const at = functionOfTime(graph, [lag ?? argument], a);
  if (lag !== null) return (point) => [a.add(point, at(point)[0])];
  const [from, length] = [a.fromReal(problem.from), a.fromReal(real.subtract(problem.to, problem.from))];
  const grid = Array.from({ length: 513 }, (_, k) => a.add(from, a.multiply(length, a.fromNumber(k / 512))));
  const values = grid.map((t) => at(t)[0]);
  return (point) =>
    grid.slice(1).flatMap((end, k) => {
      const isBelow = a.less(values[k], point);
      if (isBelow === a.less(values[k + 1], point)) return [];
      let [low, high] = [grid[k], end];
      for (let bit = 0; bit < a.bits + 10; bit++) {
        const middle = a.multiply(a.add(low, high), a.fromNumber(0.5));
        if (a.less(at(middle)[0], point) === isBelow) low = middle;
        else high = middle;
      }
      return [high];
    });
}

/** The points inside the interval whose jump a method of this order would feel, in order. */
export function breakingPoints<T>(problem: Problem, a: Arithmetic<T>, order: number): BreakingPoint<T>[] {
  const first = problem.delays.length > 0 ? firstJump(problem) : Infinity;
  if (first === Infinity) return [];
  const [from, to] = [a.fromReal(problem.from), a.fromReal(problem.to)];
  const size = 4 * (Math.abs(a.toNumber(from)) + Math.abs(a.toNumber(to)));
  const delays = problem.delays.map((delay) => ({ smoothing: delay.neutral ? 0 : 1, after: crossings(problem, a, delay) }));
  const points: BreakingPoint<T>[] = [{ t: from, derivative: first }];
  const estimates = [a.toNumber(from)];
  for (const { t, derivative } of points) {
    for (const { smoothing, after } of delays) {
      for (const next of derivative + smoothing <= order && points.length < mostPoints ? after(t) : []) {
        const estimate = a.toNumber(next);
        if (compareTimes(a, next, to, size) >= 0 || estimates.some((other) => Math.abs(other - estimate) <= 1e-14 * size)) continue;
        points.push({ t: next, derivative: derivative + smoothing });
        estimates.push(estimate);
      }
    }
  }
  return points.slice(1).sort((p, q) => a.toNumber(a.subtract(p.t, q.t)));
}
