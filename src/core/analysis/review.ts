export const review = (..._: unknown[]): { claims: [] } => ({ claims: [] });
