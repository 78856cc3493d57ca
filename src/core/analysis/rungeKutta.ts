// Properties of a scheme that is a Runge-Kutta method, however it was written.
import { identity, solve } from "../algebra/matrix";
import { doubleDoubleSpace, largestEntry } from "../algebra/vectors";
import type { Scheme } from "../method/scheme";
import * as real from "../numbers/real";
import { one, type Real, toNum, zero } from "../numbers/real";
import type { OrderDetails, RungeKuttaResult } from "../results/method";
import { baseAllowance, blurred, precisionOf } from "./allowance";
import { bracketText, visitRootedTrees } from "./butcherTrees";
import { formulaOrder } from "./formulaOrder";
import { embeddedScheme } from "./order";
import { solvedForm } from "./solvedForm";

/** For a step of length 1. `stages` are the scheme's values. */
export interface Tableau {
  stages: number[];
  c: Real[];
  a: Real[][];
  b: Real[];
}

function weightsOf(scheme: Scheme): Real[][] {
  const inverse = real.invert(scheme.advance);
  return solvedForm(scheme).defects.derivatives[1].map((row) => row.map((x) => real.multiply(x, inverse)));
}

/** Its stages are the values whose slope reaches the result, or reaches `alsoUsed`. */
export function tableauOf(scheme: Scheme, alsoUsed: readonly Real[] = []): Tableau | null {
  if (scheme.boundary || scheme.known.length > 1) return null;
  const { defects, operands, points } = solvedForm(scheme);
  const [values, , ...higher] = defects.derivatives;
  const startsFromKnown = (value: number): boolean =>
    real.isZero(real.subtract(blurred(values[value][scheme.known[0]], precisionOf(scheme)), one));
  if (operands || higher.length > 0 || !scheme.fresh.every(startsFromKnown)) return null;
  const weights = weightsOf(scheme);
  const usedBy = (row: readonly Real[]): number[] => row.flatMap((x, j) => (real.isZero(x) ? [] : [j]));
  const used = new Set([...usedBy(weights[scheme.next[0]]), ...usedBy(alsoUsed)]);
  for (const stage of used) for (const other of usedBy(weights[stage])) used.add(other);
  // Labelled stages keep the order in which they were written; others go by their points.
  const labelled = [...used].some((stage) => scheme.values[stage].label !== null);
  const rank = (stage: number): number => (stage === scheme.known[0] ? -1 : stage);
  const stages = [...used].sort((i, j) => (labelled ? rank(i) - rank(j) : real.compare(points[i], points[j])));
  if (stages.length === 0) return null;
  const pick = (row: Real[]): Real[] => stages.map((stage) => row[stage]);
  return {
    stages,
    c: stages.map((stage) => real.divide(points[stage], scheme.advance)),
    a: stages.map((stage) => pick(weights[stage])),
    b: pick(weights[scheme.next[0]]),
  };
}

/** The largest q with B(q) and C(q): the least order of the stages and the result, each solved for its value. */
function stageOrder(scheme: Scheme, { stages }: Tableau): number {
  const solvedFor = (other: Scheme): Scheme => {
    const [values, slopes] = solvedForm(other).defects.derivatives;
    const formulas = [...stages, other.next[0]]
      .filter((value) => value !== other.known[0])
      .map((value) => {
        const columns = [value, other.known[0]].map((column) => ({
          coefficient: real.negate(values[value][column]),
          value: column,
          derivative: 0,
        }));
        const terms = [
          ...columns,
          ...stages.map((stage) => ({ coefficient: real.negate(slopes[value][stage]), value: stage, derivative: 1 })),
        ];
        return { ...other.formulas[0], terms: terms.map((term) => ({ ...term, jacobians: [], partial: false })) };
      });
    let nudged: Scheme[] | undefined;
    const { rounding } = other;
    return {
      ...other,
      formulas,
      embedded: null,
      rounding: rounding && {
        ...rounding,
        nudged: () =>
          (nudged ??= rounding
            .nudged()
            .filter((near) => near.values.length === other.values.length)
            .map(solvedFor)),
      },
    };
  };
  const solved = solvedFor(scheme);
  return Math.min(...solved.formulas.map((formula) => formulaOrder(solved, formula)?.order ?? Infinity));
}

/** By symmetric elimination: no pivot is negative, and a zero pivot has a zero row. */
function isPositiveSemidefinite(matrix: Real[][]): boolean {
  if (matrix.some((row, i) => real.sign(row[i]) < 0)) return false;
  if (matrix.length < 2) return true;
  const [[pivot, ...top], ...rest] = matrix;
  if (real.isZero(pivot)) return top.every(real.isZero) && isPositiveSemidefinite(rest.map((row) => row.slice(1)));
  const factors = top.map((x) => real.divide(x, pivot));
  return isPositiveSemidefinite(rest.map((row) => factors.map((factor, j) => real.subtract(row[j + 1], real.multiply(row[0], factor)))));
}

/** M = BA + A'B - bb' */
const stabilityEntry = ({ a, b }: Tableau, i: number, j: number): Real =>
  real.subtract(real.add(real.multiply(b[i], a[i][j]), real.multiply(b[j], a[j][i])), real.multiply(b[i], b[j]));

/** What each entry of M may miss by: the sum of its changes as each rounded decimal moves by a unit in its last place. */
function entryAllowances({ rounding }: Scheme, tableau: Tableau): number[][] {
  const { a, b } = tableau;
  if (!rounding) return b.map(() => b.map(() => 0));
  const measurable = 20 * rounding.unit > baseAllowance(rounding);
  const others = (measurable ? rounding.nudged() : [])
    .flatMap((nudged) => tableauOf(nudged) ?? [])
    .filter((other) => other.b.length === b.length);
  const size = (x: Real): number => Math.abs(real.toNumber(x));
  return b.map((_, i) =>
    b.map((_, j) => {
      const entry = stabilityEntry(tableau, i, j);
      const least = baseAllowance(rounding) * (size(b[i]) * (size(a[i][j]) + size(b[j])) + size(b[j]) * size(a[j][i]));
      return others.reduce((total, other) => total + size(real.subtract(stabilityEntry(other, i, j), entry)), least);
    }),
  );
}

/** M is 0 for a symplectic method, and with b >= 0 positive semidefinite for an algebraically stable one. */
function nonlinearStability(scheme: Scheme, tableau: Tableau): { algebraicallyStable: boolean; symplectic: boolean } {
  const { b } = tableau;
  // Most methods fail on the diagonal, by far more than any rounding.
  const coarse = { ...tableau, b: b.map((x) => blurred(x, precisionOf(scheme))) };
  if (b.some((_, i) => real.sign(stabilityEntry(coarse, i, i)) < 0)) return { algebraicallyStable: false, symplectic: false };
  const allowed = entryAllowances(scheme, tableau).map((row) => row.map(real.fromNumber));
  const m = b.map((_, i) => b.map((_, j) => stabilityEntry(tableau, i, j)));
  // By diagonal dominance, this is semidefinite if any matrix within the allowances of M is.
  const raised = m.map((row, i) => row.map((x, j) => (i === j ? real.add(x, real.sum(allowed[i])) : x)));
  return {
    algebraicallyStable: b.every((x) => real.sign(x) >= 0) && isPositiveSemidefinite(raised),
    symplectic: m.every((row, i) => row.every((x, j) => real.compare(real.abs(x), allowed[i][j]) <= 0)),
  };
}

/**
 * The largest r with (I + rK)^-1 K >= 0 and (I + rK)^-1 e >= 0, where K is A above b; null when there is no largest
 * (Kraaijevanger, "Contractivity of Runge-Kutta methods").
 */
function sspCoefficient({ a, b }: Tableau, precision: number): number | null {
  const k = [...a, b].map((row) => [...row, zero]);
  const floor = real.fromNumber(-precision);
  const isNegative = (x: Real): boolean => real.compare(x, floor) < 0;
  const fillsIn = (): boolean =>
    k.some((row) => row.some((x, j) => real.isZero(x) && row.some((y, m) => !real.isZero(y) && !real.isZero(k[m][j]))));
  if (k.flat().some(isNegative) || fillsIn()) return 0;
  const entries = k.map((row) => row.map((x) => (precision > 0 || !real.isRational(x) ? real.approximate(x) : x)));
  const holds = (r: number): boolean => {
    const matrix = identity(k.length).map((row, i) => row.map((x, j) => real.add(x, real.multiply(real.fromNumber(r), entries[i][j]))));
    return (
      solve(
        matrix,
        entries.map((row) => [...row, one]),
      )
        ?.flat()
        .some(isNegative) === false
    );
  };
  let [low, high] = [0, 1];
  for (; holds(high); high *= 4) if ((low = high) > 1e7) return null;
  // Most coefficients are short fractions, which the first halvings hit.
  while (high - low > 1e-10 * high && high > 1e-12) {
    const middle = (low + high) / 2;
    if (holds(middle)) low = middle;
    else high = middle;
    if (low === middle && !holds(low * (1 + 2 ** -36))) break;
  }
  return Number(low.toPrecision(10));
}

/** There are 634,847 trees of order 17. */
const highestNormOrder = 17;

function principalError({ a, b }: Tableau, order: number, threshold: number): { norm: number } & Pick<OrderDetails, "trees" | "failing"> {
  let [squares, failed, total] = [0, 0, 0];
  const failing: OrderDetails["failing"] = [];
  visitRootedTrees(doubleDoubleSpace, a, b, order, (tree, residual) => {
    const miss = largestEntry(residual);
    squares += (miss / tree.density / tree.symmetry) ** 2;
    total++;
    if (miss <= threshold) return;
    failed++;
    if (failing.length === 5 && miss <= failing[4].miss) return;
    failing.push({ condition: `the tree ${bracketText(tree)}`, miss });
    failing.sort((first, second) => second.miss - first.miss).splice(5);
  });
  return { norm: Math.sqrt(squares), trees: { failing: failed, total }, failing };
}

/** Also the order's details, with the failing conditions named by Butcher's trees. */
export function rungeKuttaResult(scheme: Scheme, order: number, details: OrderDetails): RungeKuttaResult & { orderDetails: OrderDetails } {
  const tableau = tableauOf(scheme);
  if (!tableau) {
    return {
      tableau: null,
      stageOrder: null,
      principalErrorNorm: null,
      sspCoefficient: null,
      algebraicallyStable: null,
      symplectic: null,
      orderDetails: details,
    };
  }
  const precision = precisionOf(scheme);
  const embedded = embeddedScheme(scheme);
  const estimate = embedded && weightsOf(embedded)[scheme.next[0]];
  const shown = (estimate && tableauOf(scheme, estimate)) ?? tableau;
  const threshold = details.digits === null ? 1e-20 : Math.max(precision && 1e-8, 10 ** -details.digits);
  const error = order < highestNormOrder && !details.atLeast ? principalError(tableau, order + 1, threshold) : null;
  return {
    tableau: {
      c: shown.c.map(toNum),
      a: shown.a.map((row) => row.map(toNum)),
      b: shown.b.map(toNum),
      embedded: estimate && shown.stages.map((stage) => toNum(estimate[stage])),
    },
    stageOrder: stageOrder(scheme, tableau),
    principalErrorNorm: error && error.norm,
    sspCoefficient: sspCoefficient(tableau, precision),
    ...nonlinearStability(scheme, tableau),
    orderDetails: error && error.failing.length > 0 ? { ...details, trees: error.trees, failing: error.failing } : details,
  };
}
