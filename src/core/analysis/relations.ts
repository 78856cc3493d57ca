import { Echelon } from "../algebra/matrix";
import type { Scheme, Term } from "../method/scheme";
import * as real from "../numbers/real";
import { type Real, zero } from "../numbers/real";
import { blurred, precisionOf } from "./allowance";

type PlainTerms = readonly Pick<Term, "coefficient" | "derivative" | "value">[];

/** All the linear relations that follow from some formulas of a scheme, none of them with J or ft. */
export class Relations {
  private readonly echelon: Echelon;

  constructor(
    private readonly scheme: Scheme,
    formulas: readonly { terms: PlainTerms }[],
  ) {
    this.echelon = new Echelon(
      scheme.values.length * (1 + Math.max(0, ...formulas.flatMap(({ terms }) => terms.map((term) => term.derivative)))),
    );
    for (const { terms } of formulas) this.echelon.add(this.row(terms));
  }

  private row(terms: PlainTerms): Real[] {
    const row = new Array<Real>(this.echelon.unknowns).fill(zero);
    const precision = precisionOf(this.scheme);
    for (const { coefficient, derivative, value } of terms) {
      const column = derivative * this.scheme.values.length + value;
      row[column] = real.add(row[column], blurred(coefficient, precision));
    }
    return row;
  }

  /** Two values at one point, such as y.s1[n] and y[n], may be equal by the formulas. */
  private areSame(a: number, b: number): boolean {
    const [first, second] = [a, b].map((value) => blurred(this.scheme.values[value].at, precisionOf(this.scheme)));
    return (
      a === b ||
      (real.equals(first, second) &&
        this.implies([a, b].map((value, i) => ({ coefficient: real.integer(2 * i - 1), derivative: 0, value }))))
    );
  }

  /** For each value, the first of those that equal it; the known ones come first. */
  representatives(): number[] {
    const { values, known, next } = this.scheme;
    const preferred = [...known, ...next, ...values.keys()];
    return values.map((_, a) => preferred.find((b) => this.areSame(a, b)) as number);
  }

  /** A term's coefficient may be off by its `slack`. */
  implies(terms: readonly (PlainTerms[number] & { slack?: Real })[]): boolean {
    const fits = terms.every(
      ({ derivative, value }) => value < this.scheme.values.length && derivative * this.scheme.values.length < this.echelon.unknowns,
    );
    if (!fits) return false;
    const leftOf = (part: PlainTerms): Real[] => this.echelon.reduce(this.row(part)).map(real.abs);
    const allowed = terms.flatMap((term) =>
      term.slack && !real.isZero(term.slack) ? [leftOf([{ ...term, coefficient: term.slack }])] : [],
    );
    return leftOf(terms).every((x, j) => real.compare(x, real.sum(allowed.map((row) => row[j]))) <= 0);
  }
}
