import { Command, Flags } from '@oclif/core';
import type { IwkitError } from '../common/errors.js';
import { jsonText } from '../views/json.js';
import { errorStyle, printable } from '../views/style.js';
import { exitStatusOf, failureReport, failureText, toFailure } from './failure.js';

/**
 * The base of every iwkit command. `run` returns one report of plain JSON values: `--json` prints it,
 * `render` turns it into text otherwise, and its type is the source of the command's schema.
 * A command that has streamed its output returns undefined.
 */
export abstract class IwkitCommand<Report extends object> extends Command {
  static override enableJsonFlag = true;
  static override baseFlags = {
    json: Flags.boolean({ summary: 'Print the result, or the error, as JSON.' }),
  };

  /** A command that fills stdout with data of its own sets this to stderr. */
  protected reportStream: NodeJS.WriteStream = process.stdout;
  private lateFailure: IwkitError | undefined;

  abstract override run(): Promise<Report | undefined>;

  /** The report for people, with no newline at its end. */
  protected abstract render(report: Report): string;

  /** Lets the report be printed, and then fails. With `--json`, the report gains the key `error`. */
  protected failAfterReport(failure: IwkitError): void {
    this.lateFailure = failure;
  }

  /** Writes to stderr, also under `--json`. */
  protected warning(message: string): void {
    process.stderr.write(`${errorStyle.yellow.bold('warning:')} ${printable(message)}\n`);
  }

  /** Aborts on Ctrl-C, SIGTERM or a hang-up. Only the first is caught, so a second Ctrl-C always works. */
  protected interruption(): AbortSignal {
    const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
    const controller = new AbortController();
    const abort = (): void => {
      for (const signal of signals) process.off(signal, abort);
      controller.abort();
    };
    for (const signal of signals) process.on(signal, abort);
    return controller.signal;
  }

  protected override async _run<Result>(): Promise<Result> {
    let report: Report | undefined;
    try {
      await this.init();
      report = await this.run();
      this.conclude(report, this.lateFailure);
    } catch (error) {
      const takesSecrets = Object.keys({ ...this.ctor.flags }).some((flag) => flag.startsWith('passphrase'));
      const name = (this.id ?? '').replaceAll(':', ' ');
      this.conclude(undefined, toFailure(error, `See \`iwkit ${name} --help\`.`, takesSecrets));
    }
    return report as Result;
  }

  protected override async init(): Promise<void> {
    await super.init();
    // Left alone, oclif reads a missing argument from stdin, which would eat the input of a `while read`
    // loop, and lets a repeatable flag swallow the arguments after it.
    for (const argument of Object.values(this.ctor.args)) argument.ignoreStdin = true;
    for (const flag of Object.values({ ...this.ctor.flags }))
      if (flag.type === 'option') flag.multipleNonGreedy = true;
  }

  private conclude(report: Report | undefined, failure: IwkitError | undefined): void {
    if (this.jsonEnabled()) {
      const whole = failure ? { ...report, error: failureReport(failure) } : report;
      // Where a stream of lines has gone before, the error is one more line.
      if (whole) this.reportStream.write(`${jsonText(whole, report ? 'indented' : 'line')}\n`);
    } else {
      const text = report && this.render(report);
      if (text) this.reportStream.write(`${text}\n`);
      if (failure) process.stderr.write(`${failureText(failure)}\n`);
    }
    if (failure) process.exitCode = exitStatusOf(failure);
  }
}
