import { decimalParts, lastPlace } from "../numbers/functions";
import * as real from "../numbers/real";
import type { Real } from "../numbers/real";
import type { Expression } from "../syntax/tree";
import type { Adjustment } from "./constant";
import type { Rounding, Scheme } from "./scheme";

/** Notes the numbers with six or more significant digits that a method is made from. */
export class LongNumbers {
  private readonly decimals = new Map<string, { value: Real; unit: Real; digits: number }>();
  private fractions = false;

  note(node: Expression, value: Real): void {
    if (node.kind !== "number" || node.text.length < 6) return;
    const [whole, fraction] = decimalParts(node.text);
    const digits = (whole + fraction).replace(/^0+/, "").length;
    if (digits < 6) return;
    const unit = lastPlace(node.text);
    if (unit) this.decimals.set(node.text, { value, unit, digits });
    else this.fractions = true;
  }

  /** `lower` makes the scheme again with an adjustment. Equal decimals were rounded alike, so they move together. */
  rounding(lower: (adjust: Adjustment) => Scheme | null): Rounding | null {
    if (this.decimals.size === 0) return this.fractions ? { kind: "fractions", unit: 1e-13, nudged: () => [] } : null;
    // Among 60-digit decimals, 0.005859375 is short because it is exact.
    const all = [...this.decimals.values()].sort((a, b) => a.digits - b.digits);
    const decimals = all.filter(({ digits }) => 2 * digits >= all[(all.length - 1) >> 1].digits);
    let nudged: Scheme[] | undefined;
    const nudge = ({ value, unit }: (typeof decimals)[number]): Scheme | null =>
      lower((node, found) => (node.kind === "number" && node.text.length >= 6 && real.equals(found, value) ? real.add(found, unit) : found));
    return {
      kind: "decimals",
      unit: decimals.reduce((largest, { value, unit }) => Math.max(largest, real.toNumber(unit) / real.toNumber(value) || 0), 0),
      nudged: () => (nudged ??= decimals.map(nudge).filter((scheme) => scheme !== null)),
    };
  }
}
