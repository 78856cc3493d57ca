// A formula as printed, or with undetermined coefficients.
import { Echelon } from "../algebra/matrix";
import { limits } from "../limits";
import { wholeNumber } from "../numbers/functions";
import * as real from "../numbers/real";
import { one, type Real, zero } from "../numbers/real";
import { at, Mistake, type Span } from "../syntax/finding";
import type { StatementOf } from "../syntax/tree";
import { evaluateConstant, type Scope } from "./constant";
import type { Draft } from "./draft";
import { fittedFunction, type TestFunction } from "./fitting";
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
function checkPowersOfH(products: TermProduct[], draft: Draft): void {
  const excess = (product: TermProduct): number => product.powerOfH - product.term.derivative - product.jacobians.length;
  const common = products.some((product) => excess(product) === 0) ? 0 : excess(products[0]);
  const wrong = products.filter((product) => excess(product) !== common);
  if (wrong.length === 0) return;
  const [first] = wrong;
  const name = `${"J*".repeat(first.jacobians.length)}${first.term.partial ? "ft" : termName(draft.table.values[first.term.value], first.term.derivative)}`;
  const missing = new Map(wrong.map((product) => [product.span.start, common - excess(product)]));
  const mendable = products.every(
    (product) => common - excess(product) === (missing.get(product.span.start) ?? 0) && excess(product) <= common,
  );
  const edits = [...missing].map(([start, count]) => ({ span: { start, end: start }, text: `${powerText(count)}*` }));
  const message = `${name} needs ${powerText(first.powerOfH + common - excess(first))} here, and has ${powerText(first.powerOfH)}. Each derivative comes with one power of h.`;
  throw new Mistake("power-of-h", message, first.span, mendable ? [{ title: "Supply the missing h", edits, preferred: true }] : undefined);
}

function solveUnknowns(equation: Equation, products: TermProduct[], expansion: Expansion, scope: Scope, draft: Draft): Real[] {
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
    const lowest = Math.max(0, Math.min(count - fit.length, (wanted ?? Infinity) + 1));
    for (const node of fit) impose(fittedFunction(node, lowest, scope, evaluation), "this function", node.span);
    // A formula that is exact beyond the degree of its Hermite polynomial is exact for every power.
    const highest = new Map<number, number>();
    for (const { term } of products) highest.set(term.value, Math.max(term.derivative + 1, highest.get(term.value) ?? 0));
    const last = wanted ?? [...highest.values()].reduce((a, b) => a + b, 0);
    for (let degree = 0; degree <= last && (wanted !== null || echelon.rows.length < count); degree++) {
      impose(
        (derivative, point) => monomialDerivative(degree, derivative, point),
        degree < 2 ? ["1", "x"][degree] : `x^${degree}`,
        order?.span ?? span,
      );
    }
  }
  return echelon.solution((unknown) => draft.freeValue(expansion.unknowns[unknown].span));
}

export function lowerEquation(equation: Equation, scope: Scope, draft: Draft): Formula {
  const expansion = new Expansion(draft.table, draft.evaluation);
  const left = termsOnly(expansion.expand(equation.left, scope));
  const products = [...left, ...termsOnly(expansion.expand(equation.right, scope).map(negated))];
  if (products.length === 0)
    throw new Mistake("not-linear", "A formula relates terms such as y[n+1] and h*f[n], and this one has none.", equation.span);
  checkPowersOfH(products, draft);
  const solution = solveUnknowns(equation, products, expansion, scope, draft);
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
