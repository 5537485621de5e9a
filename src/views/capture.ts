import type { Recording } from '../capture/record-capture.js';
import { counted, grouped } from '../common/counting.js';
import { printable } from './style.js';
import { byteSize } from './units.js';

export interface CaptureReport extends Recording {
  readonly interface: string;
  /** `-` is standard output. */
  readonly output: string;
}

export function captureText(report: CaptureReport): string {
  const target = report.output === '-' ? 'standard output' : printable(report.output);
  return `${printable(report.interface)}: ${recordingText(report)}, written to ${target}.`;
}

export function recordingText({ frames, dropped, writtenBytes }: Recording): string {
  return `${counted(frames, 'frame')} (${byteSize(writtenBytes)}), ${grouped(dropped)} dropped`;
}
