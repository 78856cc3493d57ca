import type { Scope } from "../method/constant";
import { type Lowered, lowerMethod } from "../method/lower";
import type { MethodBlock } from "../syntax/tree";

export const deriveMethod = (block: MethodBlock, overrides: Scope): Lowered => lowerMethod(block, overrides);
