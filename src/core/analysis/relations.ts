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

  implies(terms: PlainTerms): boolean {
    const fits = terms.every(
      ({ derivative, value }) => value < this.scheme.values.length && derivative * this.scheme.values.length < this.echelon.unknowns,
    );
    return fits && this.echelon.reduce(this.row(terms)).every(real.isZero);
  }
}
