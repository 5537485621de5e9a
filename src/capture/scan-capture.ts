import { counted, grouped } from '../common/counting.js';
import { isManagement, readFrameControl } from '../ieee80211/frame-control.js';
import { parseManagementFrame } from '../ieee80211/management-frame.js';
import type { Bss } from '../model/scan.js';
import { ScanList } from '../stack/mlme/scan-list.js';
import { CaptureInput, type CaptureSource } from './file/input.js';
import type { CaptureRecord } from './file/record.js';
import { FrameReader, timeMsOf, type FrameListener, type ReadOptions } from './frame-reader.js';
import type { FrameFinder } from './radio/frame-finder.js';

/** Enough for a drive across a town. */
const MAX_NETWORKS = 65_536;

export interface CaptureScan {
  /** Latest heard first. Ages count back from the capture's last frame. */
  readonly cells: readonly Bss[];
  /** What the list may lack, as sentences. */
  readonly warnings: readonly string[];
}

/** The networks whose beacons or probe responses a capture holds. */
export async function scanCapture(source: CaptureSource, options: ReadOptions = {}): Promise<CaptureScan> {
  const scanner = new Scanner();
  const warnings = await CaptureInput.lend(source, async (input) => {
    const reader = new FrameReader(input, scanner, options);
    await reader.read();
    return reader.warnings;
  });
  const cells = scanner.list.list(scanner.latestMs);
  if (scanner.cutBeacons > 0)
    warnings.push(
      `The snap length cut ${counted(scanner.cutBeacons, 'beacon')} short, so security may be wrong.`,
    );
  if (new Set(cells.map(({ bssid }) => bssid)).size === MAX_NETWORKS)
    warnings.push(
      `Only the ${grouped(MAX_NETWORKS)} networks that were heard last are listed: that is the limit.`,
    );
  return { cells, warnings };
}

class Scanner implements FrameListener {
  readonly list = new ScanList({ maxNetworks: MAX_NETWORKS, maxAgeMs: Infinity });
  latestMs = 0;
  cutBeacons = 0;

  onFrame(record: CaptureRecord, found: FrameFinder): void {
    this.hear(record, found);
  }

  onCutFrame(record: CaptureRecord, found: FrameFinder): void {
    if (this.hear(record, found)) this.cutBeacons++;
  }

  private hear(record: CaptureRecord, { start, end, header }: FrameFinder): boolean {
    const nowMs = timeMsOf(record);
    this.latestMs = Math.max(this.latestMs, nowMs);
    if (!isManagement(readFrameControl(record.bytes, start))) return false;
    const frame = parseManagementFrame(record.bytes.subarray(start, end));
    if (typeof frame === 'string' || (frame.type !== 'beacon' && frame.type !== 'probe-response'))
      return false;
    const { frequencyMhz, signalDbm, noiseDbm } = header;
    this.list.update(frame, { nowMs, frequencyMhz, signalDbm, noiseDbm });
    return true;
  }
}
