import { deriveMethod } from "../design/derive";
import type { Scope } from "../method/constant";
import { paramResult } from "../method/param";
import { withDeadline } from "../numbers/deadline";
import type { MethodProgress, MethodResult, PartialMethod } from "../results/method";
import { attempt } from "../syntax/finding";
import type { MethodBlock } from "../syntax/tree";
import { derivationOf } from "./derivation";
import { orderResult } from "./orderResult";
import { review } from "./review";
import { rungeKuttaResult } from "./rungeKutta";
import { stabilityResult } from "./stability";

/** Analyses a method in stages, the cheapest first, and yields all that is known after each. */
export function* examineMethod(block: MethodBlock, overrides: Scope): Generator<MethodProgress, void> {
  const lowered = deriveMethod(block, overrides);
  const { scheme } = lowered;
  const findings = [...lowered.findings];
  const params = lowered.params.map(paramResult);
  const guarded = <T>(work: () => T): T | undefined => attempt(findings, block.name.span, () => withDeadline(work));
  const derivation = scheme && guarded(() => derivationOf(block, lowered, scheme));
  let method: PartialMethod | null = derivation ?? null;
  if (scheme && method) {
    // Each stage sees the results of those before it.
    const stages: ((known: MethodResult) => Partial<MethodResult>)[] = [
      () => orderResult(scheme, lowered.fitted ? lowered.again({ inLimit: true }).scheme : null),
      ({ order }) => ({ stability: stabilityResult(scheme, order) }),
      ({ order, orderDetails }) => rungeKuttaResult(scheme, order, orderDetails),
      (known) => review(block, lowered, scheme, known, findings),
    ];
    for (const stage of stages) {
      yield { method, params, findings: [...findings], done: false };
      const more: Partial<MethodResult> | undefined = guarded(() => stage(method as MethodResult));
      if (!more) break;
      method = { ...method, ...more };
    }
  }
  yield { method, params, findings, done: true };
}

export const isComplete = (method: PartialMethod | null): method is MethodResult => method?.claims !== undefined;
