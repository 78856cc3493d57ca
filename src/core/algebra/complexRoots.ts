import type { Complex } from "../results/method";

export const modulus = ({ re, im }: Complex): number => Math.hypot(re, im);

/** Circles read off the upper hull of (i, log |c_i|), which suit roots of very different sizes (Bini). */
function firstGuesses(coefficients: readonly Complex[]): Complex[] {
  const heights = coefficients.map((c) => Math.log(modulus(c)));
  const guesses: Complex[] = [];
  for (let from = 0; from < heights.length - 1; ) {
    const slope = (to: number): number => (heights[to] - heights[from]) / (to - from);
    let best = from + 1;
    for (let to = from + 2; to < heights.length; to++) if (slope(to) >= slope(best)) best = to;
    const radius = Math.exp(-slope(best));
    for (let i = from; i < best; i++) {
      const angle = (2 * Math.PI * (i - from)) / (best - from) + 0.7 + from;
      guesses.push({ re: radius * Math.cos(angle), im: radius * Math.sin(angle) });
    }
    from = best;
  }
  return guesses;
}

/**
 * The roots of sum coefficients[i] x^i in doubles, by Aberth's iteration.
 * `guesses`, such as the roots of a nearby polynomial, save most of the work.
 */
export function complexRoots(coefficients: readonly Complex[], guesses?: readonly Complex[]): Complex[] {
  const isSet = (c: Complex): boolean => c.re !== 0 || c.im !== 0;
  const lowest = coefficients.findIndex(isSet);
  if (lowest < 0) return [];
  const c = coefficients.slice(lowest, coefficients.findLastIndex(isSet) + 1);
  const n = c.length - 1;
  const sizes = c.map(modulus);
  const roots = guesses?.length === n && guesses.every(isSet) ? guesses.map((z) => ({ re: z.re, im: z.im })) : firstGuesses(c);
  const settled = new Uint8Array(n);
  for (let sweep = 0, left = n; left > 0 && sweep < 200; sweep++) {
    for (let k = 0; k < n; k++) {
      if (settled[k]) continue;
      const z = roots[k];
      // Outside the unit circle the reversed polynomial in 1/z cannot overflow.
      const square = z.re * z.re + z.im * z.im;
      const outside = square > 1;
      const [x, y] = outside ? [z.re / square, -z.im / square] : [z.re, z.im];
      const radius = Math.sqrt(outside ? 1 / square : square);
      let [pRe, pIm, dRe, dIm, bound] = [0, 0, 0, 0, 0];
      for (let i = 0; i <= n; i++) {
        const at = outside ? i : n - i;
        const nextD = dRe * x - dIm * y + pRe;
        dIm = dRe * y + dIm * x + pIm;
        dRe = nextD;
        const nextP = pRe * x - pIm * y + c[at].re;
        pIm = pRe * y + pIm * x + c[at].im;
        pRe = nextP;
        bound = bound * radius + sizes[at];
      }
      [pRe, pIm, dRe, dIm] = [pRe / bound, pIm / bound, dRe / bound, dIm / bound];
      const size = pRe * pRe + pIm * pIm;
      if (!(size > 2e-31 * n)) [settled[k], left] = [1, left - 1];
      if (!(size > 0)) continue;
      let [re, im] = [(dRe * pRe + dIm * pIm) / size, (dIm * pRe - dRe * pIm) / size];
      if (outside) {
        const [a, b] = [n - (x * re - y * im), -(x * im + y * re)];
        [re, im] = [x * a - y * b, x * b + y * a];
      }
      for (let j = 0; j < n; j++) {
        const [a, b] = [z.re - roots[j].re, z.im - roots[j].im];
        const distance = a * a + b * b;
        if (distance === 0) continue;
        re -= a / distance;
        im += b / distance;
      }
      const step = re * re + im * im;
      if (step > 0 && step < Infinity) [z.re, z.im] = [z.re - re / step, z.im + im / step];
    }
  }
  return [...roots, ...Array.from({ length: lowest }, () => ({ re: 0, im: 0 }))];
}
