// A formula as printed, or with undetermined coefficients.
import { Echelon } from "../algebra/matrix";
import type { Series } from "../algebra/series";
import { limits } from "../limits";
import { wholeNumber } from "../numbers/functions";
import * as real from "../numbers/real";
import { one, type Real, zero } from "../numbers/real";
import { at, type Edit, Mistake, type Span } from "../syntax/finding";
import { type Expression, joinsAt, type StatementOf } from "../syntax/tree";
import { evaluateConstant, type Scope } from "./constant";
import type { Draft } from "./draft";
import { fitLimit, fittedFunction, type TestFunction } from "./fitting";
import { Expansion, negated, type Product } from "./linear";
import type { Formula, Term } from "./scheme";
import { isPlain, monomialDerivative, termName } from "./values";

type TermProduct = Product & { term: NonNullable<Product["term"]> };

type Equation = Pick<StatementOf<"equation">, "left" | "right" | "fit" | "order" | "role" | "span">;

function termsOnly(products: Product[]): TermProduct[] {
  const bare = products.find((product) => !product.term && !real.isZero(product.coefficient));
  if (bare) throw new Mistake("not-linear", "This part multiplies no term such as y[n] or f[n]: is a bracket or a * missing?", bare.span);
  return products.filter((product): product is TermProduct => product.term !== null);
}

const powerText = (n: number): string => (n === 0 ? "no h" : n === 1 ? "h" : `h^${n}`);

/** The whole formula may be divided by a power of h, as in (y[n+1] - y[n])/h = f[n]. */
function checkPowersOfH(sides: Expression[], products: TermProduct[], draft: Draft): void {
  const excess = (product: TermProduct): number => product.powerOfH - product.term.derivative - product.jacobians.length;
  const common = products.some((product) => excess(product) === 0) ? 0 : excess(products[0]);
  const wrong = products.filter((product) => excess(product) !== common);
  if (wrong.length === 0) return;
  const [first] = wrong;
  const name = `${"J*".repeat(first.jacobians.length)}${first.term.partial ? "ft" : termName(draft.table.values[first.term.value], first.term.derivative)}`;
  const editsBefore = (placeOf: (product: TermProduct) => Span): Edit[] | null => {
    const missing = new Map(wrong.map((product) => [placeOf(product).start, common - excess(product)]));
    const mends = (product: TermProduct): boolean =>
      common - excess(product) === (missing.get(placeOf(product).start) ?? 0) && excess(product) <= common;
    if (!products.every(mends)) return null;
    return [...missing].map(([start, count]) => ({
      span: { start, end: start },
      text: `${sides.some((side) => joinsAt(side, start)) ? "*" : ""}${powerText(count)}*`,
    }));
  };
  const beforeTerms = editsBefore(({ span }) => span);
  const edits = beforeTerms ?? editsBefore(({ jacobianSpan, span }) => jacobianSpan ?? span);
  const span = (beforeTerms ? null : first.jacobianSpan) ?? first.span;
  const message = `${name} needs ${powerText(first.powerOfH + common - excess(first))} here, and has ${powerText(first.powerOfH)}. Each derivative comes with one power of h.`;
  throw new Mistake("power-of-h", message, span, edits ? [{ title: "Supply the missing h", edits, preferred: true }] : undefined);
}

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

function solveUnknowns(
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

/** `inLimit` lets every fitted frequency tend to 0. */
export function lowerEquation(equation: Equation, scope: Scope, draft: Draft, inLimit = false): Formula {
  const expansion = new Expansion(draft.table, draft.evaluation);
  const left = termsOnly(expansion.expand(equation.left, scope));
  const products = [...left, ...termsOnly(expansion.expand(equation.right, scope).map(negated))];
  if (products.length === 0)
    throw new Mistake("not-linear", "A formula relates terms such as y[n+1] and h*f[n], and this one has none.", equation.span);
  checkPowersOfH([equation.left, equation.right], products, draft);
  const solution = solveUnknowns(equation, products, expansion, scope, draft, inLimit);
  draft.record(expansion.unknowns, solution);
  const terms = products.map(({ coefficient, unknown, jacobians, term }): Term => ({
    ...term,
    jacobians,
    coefficient: real.multiply(coefficient, unknown === null ? one : solution[unknown]),
  }));
  const pointOf = (term: Term): Real => draft.table.values[term.value].at;
  const leader = (side: Term[]): Term | undefined =>
    side
      .filter((term) => isPlain(term) && !real.isZero(term.coefficient))
      .sort((a, b) => a.derivative - b.derivative || real.compare(pointOf(b), pointOf(a)))[0];
  const target =
    leader(terms.slice(0, left.length)) ?? (left.length > 0 ? terms.slice(0, left.length).find(isPlain) : undefined) ?? leader(terms);
  if (!target) throw new Mistake("singular", "This formula has no term without J or ft, so it fixes no value.", equation.span);
  return draft.formula(target, terms, equation.span, equation.role);
}
