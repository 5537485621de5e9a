import { StatusLine } from '../views/status-line.js';
import { errorStyle, printable } from '../views/style.js';
import { cutToWidth } from '../views/width.js';

/** Says on a terminal what is being waited for and since when, and takes the line away afterwards. */
export async function whileShowing<Result>(notice: string, work: Promise<Result>): Promise<Result> {
  const startMs = performance.now();
  const line = new StatusLine();
  line.update((columns) => {
    const seconds = Math.floor((performance.now() - startMs) / 1000);
    return errorStyle.dim(cutToWidth(`${printable(notice)}${seconds > 0 ? ` ${seconds} s` : ''}`, columns));
  });
  return work.finally(() => line.close());
}
