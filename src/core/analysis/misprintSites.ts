// The places in a typed formula where one slip changes it, and how to write another value there.
import { isConstant } from "../method/linear";
import { omittedEntries } from "../method/tableau";
import { numberText } from "../method/writing";
import { decimalParts, floor, lastPlace, parseDecimal } from "../numbers/functions";
import * as real from "../numbers/real";
import { one, type Real } from "../numbers/real";
import { cover, type Edit, type Span } from "../syntax/finding";
import { childrenOf, type Expression, joinsAt, type TableauRow } from "../syntax/tree";
import { editDistance } from "../syntax/vocabulary";

type NumberNode = Expression & { kind: "number" };

type Addend = { negative: boolean; operator: Span | null; operand: Expression };

/** A number as typed, or the unwritten 1 before a summand that has none. */
export interface Site {
  node: Expression;
  value: Real;
  /** It divides, so the formula is linear in its reciprocal. */
  divides: boolean;
  /** The summand whose sign is its sign. */
  addend: Addend;
  /** The number right after it, as the 4 of 3/4. */
  denominator: NumberNode | null;
  /** It multiplies a sum of terms. */
  common: boolean;
  /** It stands under a square root. */
  radicand?: boolean;
  /** Beside a named constant only the sign can have slipped: the size is the constant's. */
  signOnly?: boolean;
  /** For an entry that its row leaves out: where to write it, and what goes before it. */
  omitted?: { offset: number; prefix: string };
}

const factorsOf = (node: Expression): { divide: boolean; operand: Expression }[] =>
  node.kind === "multiply" ? node.operands : [{ divide: false, operand: node }];

const inside = (node: Expression): Expression => (node.kind === "group" ? inside(node.inner) : node);

function addendSites(addend: Addend, divides: boolean, inCommon: boolean): Site[] {
  const factors = factorsOf(addend.operand);
  const common = inCommon || factors.some(({ operand }) => ["add", "sum"].includes(inside(operand).kind) && !isConstant(operand));
  const sites = factors.flatMap(({ divide, operand }, i): Site[] => {
    const next = factors[i + 1];
    const denominator = !divide && next?.divide && next.operand.kind === "number" ? next.operand : null;
    if (operand.kind === "number")
      return [{ node: operand, value: parseDecimal(operand.text), divides: divides !== divide, addend, denominator, common }];
    const [root] = operand.kind === "reference" && operand.name === "sqrt" && !divide && !divides ? (operand.arguments ?? []) : [];
    if (root?.kind === "number")
      return [{ node: root, value: parseDecimal(root.text), divides, addend, denominator: null, common, radicand: true }];
    const inner = inside(operand);
    if (inner.kind === "multiply" || inner.kind === "number")
      return addendSites({ ...addend, operand: inner }, divides !== divide, common).map((site) => ({
        ...site,
        addend: site.addend.operand === inner ? addend : site.addend,
      }));
    return inner.kind === "add" && !divide ? sitesIn(inner, divides, common && isConstant(inner)) : [];
  });
  const hasOwn = sites.some((site) => site.addend === addend && !site.divides && !site.radicand);
  const signOnly = factors.some(({ operand }) => operand.kind === "reference" && !operand.arguments && isConstant(operand));
  return hasOwn ? sites : [...sites, { node: addend.operand, value: one, divides, addend, denominator: null, common, signOnly }];
}

export const sitesIn = (node: Expression, divides = false, common = false): Site[] =>
  (node.kind === "add" ? node.operands : [{ negative: false, operator: null, operand: node }]).flatMap((addend) =>
    addendSites(addend, divides, common),
  );

export function omittedSites(row: TableauRow, stages: number): Site[] {
  const offset = row.entries.at(-1)?.span.end ?? row.span.end;
  return omittedEntries(row, stages).flatMap((node, i) =>
    sitesIn(node).map((site) => ({
      ...site,
      omitted: { offset, prefix: (row.entries.length > 0 ? row.separator : " ") + `0${row.separator}`.repeat(i) },
    })),
  );
}

export interface Rewrite {
  /** What the site then stands for; a rounded decimal stays one. */
  value: Real;
  edits: Edit[];
  before: string;
  after: string;
  /** 0: a sign, or one digit changed, dropped, added or swapped. 1: another whole number or decimal. 2: anything else. */
  distance: number;
}

function decimalText(x: Real, places: number): string {
  const digits = String(floor(real.add(real.multiply(x, real.power(real.integer(10), places)), real.rational(1, 2))).numerator).padStart(
    places + 1,
    "0",
  );
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** A decimal for a positive x, with about as many places as were typed. */
function likeDecimal(typed: string, x: Real, rounded: boolean): string | null {
  const [, fraction, exponent] = decimalParts(typed);
  const places = fraction.length - exponent;
  if (rounded && fraction.length >= 5) return decimalText(x, places);
  return [places, places + 1, places + 2].map((count) => decimalText(x, count)).find((text) => real.equals(parseDecimal(text), x)) ?? null;
}

/** The nearest number with as many places as `typed`, if that is as good as x. Long fractions are often rounded too. */
function shortened(x: Real, typed: string, precision: number): Real {
  const unit = lastPlace(typed) ?? one;
  const nearest = real.multiply(floor(real.add(real.divide(x, unit), real.rational(1, 2))), unit);
  const allowed = Math.max(10 * precision, typed.length >= 6 ? 1e-12 : 0);
  return Math.abs(real.toNumber(real.subtract(nearest, x))) < allowed * Math.abs(real.toNumber(x)) ? nearest : x;
}

/** Writes `text` for the site's number, or for its unwritten 1. */
function numberEdit({ node, addend }: Site, text: string): Edit {
  const { start } = node.span;
  if (node.kind !== "number") return { span: { start, end: start }, text: `${joinsAt(addend.operand, start) ? "*" : ""}${text}*` };
  if (node.written !== "glyph") return { span: node.span, text: node.written === "bare" ? `{${text}}` : text };
  const parts = numbersAt(addend.operand, start).map((part) => (part === node ? text : part.text));
  return { span: node.span, text: `(${parts.join("/")})` };
}

const numbersAt = (node: Expression, start: number): NumberNode[] =>
  node.kind === "number" ? (node.span.start === start ? [node] : []) : childrenOf(node).flatMap((child) => numbersAt(child, start));

/** Writes `value`, whose plain text is `text`, for the site's number and its denominator together. */
function fractionEdits(site: Site, denominator: NumberNode, value: Real, text: string): Edit[] {
  const span = cover(site.node.span, denominator.span);
  if (!denominator.written) return [{ span, text }];
  if (denominator.written === "glyph") return [{ span, text: `(${text})` }];
  const parts = real.isRational(value) ? [value.numerator, value.denominator] : [numberText(value), 1];
  return [site.node, denominator].map((node, i) => numberEdit({ ...site, node }, String(parts[i])));
}

/** `precision` is that of the method's numbers, and so of `found`. */
export function rewrite(site: Site, found: Real, precision: number): Rewrite {
  const { node, addend, denominator, divides, omitted } = site;
  const rounded = precision >= 1e-8;
  const wanted = shortened(found, node.kind === "number" ? node.text : "1", precision);
  if (omitted) {
    const after = numberText(rounded ? real.approximate(wanted) : wanted);
    const text = omitted.prefix + (real.isRational(wanted) ? after : `(${after})`);
    return {
      value: wanted,
      edits: [{ span: { start: omitted.offset, end: omitted.offset }, text }],
      before: "a missing entry",
      after,
      distance: 1,
    };
  }
  const flips = real.sign(wanted) < 0;
  const typed = node.kind === "number" ? node.text : "";
  const decimal = typed && lastPlace(typed) ? likeDecimal(typed, real.abs(wanted), rounded) : null;
  const size = decimal ? parseDecimal(decimal) : real.abs(wanted);
  const simple = decimal ?? (real.isInteger(size) ? numberText(size) : null);
  const asFactor = (x: Real): string => (divides || !real.isRational(x) ? `(${numberText(x)})` : numberText(x));
  const asFraction = !simple && denominator !== null;
  const whole = asFraction ? real.divide(size, parseDecimal(denominator.text)) : size;
  const [before, after] = [asFraction ? `${typed}/${denominator.text}` : typed || "1", simple ?? asFactor(whole)];
  const unchanged = real.equals(size, site.value);
  const edits = unchanged ? [] : asFraction ? fractionEdits(site, denominator, whole, after) : [numberEdit(site, after)];
  if (flips) {
    const { start } = addend.operand.span;
    const sign = { span: addend.operator ?? { start, end: start }, text: addend.negative ? "+" : "-" };
    if (edits[0]?.span.start === sign.span.start) edits[0].text = sign.text + edits[0].text;
    else edits.unshift(sign);
  }
  const slips = Number(flips) + (unchanged ? 0 : editDistance(before.slice(0, 200), after.slice(0, 200)));
  const minus = (negative: boolean): string => (negative && !divides ? "-" : "");
  return {
    value: flips ? real.negate(size) : size,
    edits,
    before: minus(addend.negative) + before,
    after: minus(addend.negative !== flips) + (unchanged ? before : after),
    distance: simple && slips === 1 && (typed !== "" || unchanged) && !(divides && flips) ? 0 : simple && !(divides && flips) ? 1 : 2,
  };
}
