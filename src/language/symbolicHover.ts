import { briefNum, display, hanging } from "../core/report/display";
import { escapeMarkdown } from "../core/report/escape";
import { ratioSummand, symbolicFormulaPieces, symbolicPolynomialPieces } from "../core/report/symbolic";
import { sum } from "../core/report/notation";
import type { SymbolicMethod } from "../core/results/design";
import type { Num } from "../core/results/method";
import { bold, codeBlock, hoverWidth, paragraphs, rule } from "./markdown";

/** Coefficients, error constants and R(z) as functions of one param. */
export function symbolicHover({ param, formulas, function: stabilityFunction, singularAt }: SymbolicMethod): string {
  const values = (list: Num[]): string => escapeMarkdown(list.map((value) => `${param} = ${briefNum(value)}`.replace("= ≈", "≈")).join(", "));
  const shown = formulas.slice(0, 8).map((formula) => {
    const { order, errorConstant, orderRisesAt } = formula;
    const notes = [
      order !== null && bold(`order ${order}`),
      errorConstant && `error constant ${escapeMarkdown(sum([ratioSummand(errorConstant, param, "", display)], display))}`,
      orderRisesAt.length > 0 && `the order rises at ${values(orderRisesAt)}`,
    ];
    return paragraphs([rule, codeBlock(hanging("", symbolicFormulaPieces(formula, param, display), hoverWidth)), notes.filter(Boolean).join(" · ")]);
  });
  const half = (lead: string, part: "numerator" | "denominator"): string[] => hanging(lead, symbolicPolynomialPieces(stabilityFunction![part], param, display), hoverWidth);
  const lines = stabilityFunction && (stabilityFunction.denominator.length > 1 ? ["R(z) = P(z)/Q(z)", ...half("P(z) = ", "numerator"), ...half("Q(z) = ", "denominator")] : half("R(z) = ", "numerator"));
  return paragraphs([singularAt.length > 0 && `The derivation is singular at ${values(singularAt)}.`, ...shown, lines && paragraphs([rule, codeBlock(lines)])]);
}
