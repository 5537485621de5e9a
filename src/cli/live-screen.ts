import type { Size } from '../views/watch/dashboard.js';

/** The alternate screen, with no cursor and no wrapping; and back. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[?7h\x1b[?25h\x1b[?1049l';
const ERASE_LINE = '\x1b[2K';
const Key = { interrupt: '\x03', end: '\x04', suspend: '\x1a', quit: '\x1c', escape: '\x1b' } as const;
/** A serial console does not know its size. */
const USUAL_SIZE: Size = { columns: 80, rows: 24 };

/** Takes over the terminal, paints it anew when its size changes, and gives it back however the process ends. */
export class LiveScreen {
  private readonly quitting = new AbortController();
  /** Aborts when the user asks to quit. */
  readonly quit: AbortSignal = this.quitting.signal;

  constructor(private readonly picture: (size: Size) => string[]) {
    this.enter();
    process.on('exit', this.leave);
    process.stdout.on('resize', this.paint);
    // A terminal that has hung up gives errors; the signal that comes with them ends the command.
    if (process.stdin.isTTY) process.stdin.on('data', this.onKeys).on('error', () => undefined);
  }

  /** One write for the whole picture, so that it does not flicker. */
  readonly paint = (): void => {
    const { columns, rows } =
      process.stdout.columns > 0 && process.stdout.rows > 0 ? process.stdout : USUAL_SIZE;
    const lines = this.picture({ columns, rows });
    const painted = Array.from(
      { length: rows },
      (_, row) => `\x1b[${row + 1};1H${ERASE_LINE}${lines[row] ?? ''}`,
    );
    process.stdout.write(painted.join(''));
  };

  close(): void {
    process.off('exit', this.leave);
    process.stdout.off('resize', this.paint);
    if (process.stdin.isTTY) process.stdin.off('data', this.onKeys).pause();
    this.leave();
  }

  private enter(): void {
    if (process.stdin.isTTY) process.stdin.setRawMode(true);
    process.stdout.write(ENTER);
  }

  private readonly leave = (): void => {
    process.stdout.write(LEAVE);
    if (process.stdin.isTTY) process.stdin.setRawMode(false);
  };

  /** In raw mode the terminal raises no signals, and Ctrl-C and Ctrl-Z come as keys. */
  private readonly onKeys = (bytes: Buffer): void => {
    const keys = bytes.toString('latin1').toLowerCase();
    const quits = ['q', Key.interrupt, Key.end, Key.quit].some((key) => keys.includes(key));
    if (quits || keys === Key.escape) this.quitting.abort();
    else if (keys.includes(Key.suspend)) this.suspend();
  };

  private suspend(): void {
    this.leave();
    // Stops the whole job, as the terminal would. The call returns when the job goes on.
    process.kill(0, 'SIGTSTP');
    this.enter();
    this.paint();
  }
}
