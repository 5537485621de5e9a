/** node:timers/promises has the same, but loading it would cost each classic command a millisecond. */
export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
