import { errorStyle, printable } from '../views/style.js';

const ERASE_LINE = '\r\x1b[K';
/** What is done sooner than this needs no notice. */
const PATIENCE_MS = 300;

/** Says on a terminal what is being waited for, and takes the line away afterwards. */
export async function whileShowing<Result>(notice: string, work: Promise<Result>): Promise<Result> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work;
  let erase = '';
  const timer = setTimeout(() => {
    process.stderr.write(errorStyle.dim(printable(notice)));
    erase = ERASE_LINE;
  }, PATIENCE_MS);
  return work.finally(() => {
    clearTimeout(timer);
    process.stderr.write(erase);
  });
}
