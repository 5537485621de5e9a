import { randomBytes } from 'node:crypto';

/** Chance, as the stack and the simulated air are handed it. */
export interface Random {
  /** From 0 up to, but not including, 1. For back-off, jitter and loss. */
  fraction(): number;
  /** For nonces and keys. */
  bytes(length: number): Buffer;
}

export const systemRandom: Random = { fraction: () => Math.random(), bytes: (length) => randomBytes(length) };

/** The same sequence for the same seed (SplitMix32). Its keys can be predicted: for simulations only. */
export function seededRandom(seed: number): Random {
  let state = seed | 0;
  const next = (): number => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (mixed ^ (mixed >>> 15)) >>> 0;
  };
  return {
    fraction: () => next() / 2 ** 32,
    bytes: (length) => Buffer.from(Array.from({ length }, () => next() >>> 24)),
  };
}
