const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** A line at the foot of stderr that shows how far a command has come. Only a terminal gets it. */
export class StatusLine {
  private readonly timer: NodeJS.Timeout | undefined;
  private draw: ((columns: number) => string) | undefined;
  private isShown = false;

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {
    if (stream.isTTY && process.env.TERM !== 'dumb')
      this.timer = setInterval(() => this.redraw(), REDRAW_MS).unref();
  }

  /** `draw` is called only when the line is due, and must fit the columns that it is given. */
  update(draw: (columns: number) => string): void {
    this.draw = draw;
  }

  /** Takes the line away for good. */
  close(): void {
    clearInterval(this.timer);
    if (this.isShown) this.stream.write(CLEAR_LINE);
  }

  private redraw(): void {
    if (!this.draw) return;
    // A line that reaches the last column would wrap, and could not be drawn over.
    this.stream.write(`${CLEAR_LINE}${this.draw((this.stream.columns || 80) - 1)}`);
    this.isShown = true;
  }
}
