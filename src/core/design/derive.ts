import { settleRounding } from "../analysis/order";
import type { Scope } from "../method/constant";
import { type Lowered, lowerMethod } from "../method/lower";
import type { MethodBlock } from "../syntax/tree";

export function deriveMethod(block: MethodBlock, overrides: Scope): Lowered {
  const lowered = lowerMethod(block, overrides);
  return { ...lowered, scheme: lowered.scheme && settleRounding(lowered.scheme) };
}
