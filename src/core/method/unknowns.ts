// Finds the `?` of one formula, by making it exact for its fitted functions and for powers of x.
import { Echelon } from "../algebra/matrix";
import type { Series } from "../algebra/series";
import { limits } from "../limits";
import { wholeNumber } from "../numbers/functions";
import * as real from "../numbers/real";
import { type Real, zero } from "../numbers/real";
import { at, Mistake, type Span } from "../syntax/finding";
import type { StatementOf } from "../syntax/tree";
import { evaluateConstant, type Scope } from "./constant";
import type { Draft } from "./draft";
import { fitLimit, fittedFunction, type TestFunction } from "./fitting";
import { Expansion, type TermProduct } from "./linear";
import { monomialDerivative } from "./values";

export type Equation = Pick<StatementOf<"equation">, "left" | "right" | "fit" | "order" | "role" | "span">;

/** As epsilon tends to 0, what is left of F(epsilon x) is its first power for which the formula is not exact already. */
function imposeLeadingPowers(functions: Series[], impose: (degree: number) => boolean): void {
  let rest = functions.filter((series) => series.length > 0);
  for (let degree = 0; degree < (rest[0]?.length ?? 0); degree++) {
    const pivot = rest.find((series) => !real.isZero(series[degree]));
    if (!pivot || !impose(degree)) continue;
    rest = rest
      .filter((series) => series !== pivot)
      .map((series) => series.map((x, k) => real.subtract(x, real.multiply(pivot[k], real.divide(series[degree], pivot[degree])))));
  }
}

export function solveUnknowns(
  equation: Equation,
  products: TermProduct[],
  expansion: Expansion,
  scope: Scope,
  draft: Draft,
  inLimit: boolean,
): Real[] {
  const count = expansion.unknowns.length;
  const { evaluation, table } = draft;
  const { order, fit, span } = equation;
  const wanted =
    order && at(order.span, () => wholeNumber(evaluateConstant(order, scope, evaluation), "The order", 0, 2 * limits.conditions));
  if (count === 0 && fit.length > 0)
    throw new Mistake("syntax", "There is nothing to fit: write ? for the coefficients that are to be found.", fit[0].span);
  if (count === 0 && wanted === null) return [];
  const echelon = new Echelon(count);
  const impose = (test: TestFunction, name: string, place: Span): void => {
    const row = new Array<Real>(count + 1).fill(zero);
    for (const { unknown, coefficient, term } of products) {
      row[unknown ?? count] = real.add(
        row[unknown ?? count],
        real.multiply(coefficient, test(term.derivative, table.values[term.value].at)),
      );
    }
    if (echelon.add(row)) return;
    const advice =
      wanted === null ? 'Change a term, a point or a param, or stop earlier with "with order".' : "Ask for a lower order, or add terms.";
    throw new Mistake("singular", `No choice of the ? makes this formula exact for ${name} and all before it. ${advice}`, place);
  };
  // With J or ft, exactness for powers of x is not the order, so the whole method's conditions must fix the unknowns.
  if (products.every((product) => product.jacobians.length === 0 && !product.term.partial)) {
    // A formula that is exact beyond the degree of its Hermite polynomial is exact for every power.
    const highest = new Map<number, number>();
    for (const { term } of products) highest.set(term.value, Math.max(term.derivative + 1, highest.get(term.value) ?? 0));
    const last = [...highest.values()].reduce((a, b) => a + b, 0);
    const lowest = Math.max(0, Math.min(count - fit.length, (wanted ?? Infinity) + 1));
    const limiting: Series[] = [];
    for (const node of fit) {
      const limit = fitLimit(node, last + count + 2, scope, evaluation, inLimit);
      if ("series" in limit) limiting.push(limit.series);
      else impose(fittedFunction(node, lowest, limit.scope, evaluation), "this function", node.span);
    }
    /** Whether it fixed one more unknown. */
    const imposePower = (degree: number): boolean => {
      const rank = echelon.rows.length;
      const name = degree < 2 ? ["1", "x"][degree] : `x^${degree}`;
      impose((derivative, point) => monomialDerivative(degree, derivative, point), name, order?.span ?? span);
      return echelon.rows.length > rank;
    };
    const imposePowers = (spare: number): void => {
      for (let degree = 0; wanted === null ? degree <= last && echelon.rows.length < count - spare : degree <= wanted; degree++)
        imposePower(degree);
    };
    imposePowers(limiting.length);
    imposeLeadingPowers(limiting, (degree) => echelon.rows.length < count && imposePower(degree));
    if (limiting.length > 0) imposePowers(0);
  }
  return echelon.solution((unknown) => draft.freeValue(expansion.unknowns[unknown].span));
}
