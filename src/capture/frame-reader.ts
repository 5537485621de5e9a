import { counted } from '../common/counting.js';
import { IwkitError } from '../common/errors.js';
import type { CaptureInput } from './file/input.js';
import { foreignLinkName } from './file/link-type.js';
import { readRecords, type ChunkListener } from './file/record-reader.js';
import type { CaptureInterface, CaptureRecord } from './file/record.js';
import { FrameFinder, carriesFrames, type Checksum } from './radio/frame-finder.js';

/** Why a packet of a capture gives no frame for the receive chain. */
export type SkipReason = 'not-802.11' | 'bad-radio-header' | 'bad-fcs' | 'cut-short';

export interface ReadProgress {
  readonly frames: number;
  readonly bytesRead: number;
  /** Null for a pipe or a stream. */
  readonly totalBytes: number | null;
}

export interface ReadOptions {
  /** Aborting ends a pipe or a stream as its writer could. With a file, it fails with `aborted`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: ReadProgress) => void;
}

export interface FrameListener {
  /** Called once, for the first 802.11 interface. */
  onStart?(description: CaptureInterface): void;
  /** The frame lies in `record.bytes`, from `found.start` to `found.end`. */
  onFrame(record: CaptureRecord, found: FrameFinder): void;
  /** The same for what the snap length has left of a frame, which may be nothing. */
  onCutFrame(record: CaptureRecord, found: FrameFinder): void;
  /** No more frames are at hand. Their bytes are overwritten once this has settled. */
  onChunkEnd?(): Promise<void>;
}

/** Reads the 802.11 frames of a capture, whatever its format and radio headers. */
export class FrameReader implements ChunkListener {
  frames = 0;
  readonly skipped: Record<SkipReason, number> = {
    'not-802.11': 0,
    'bad-radio-header': 0,
    'bad-fcs': 0,
    'cut-short': 0,
  };
  readonly warnings: string[] = [];

  /** By interface; null for one of another kind. */
  private readonly finders: (FrameFinder | null)[] = [];
  private readonly foreignKinds = new Set<string>();
  private hasStarted = false;

  constructor(
    private readonly input: CaptureInput,
    private readonly listener: FrameListener,
    private readonly options: ReadOptions = {},
    private readonly checksum?: Checksum,
  ) {}

  async read(): Promise<void> {
    const { input } = this;
    const { signal } = this.options;
    const end = (): void => input.end();
    if (signal?.aborted) end();
    signal?.addEventListener('abort', end);
    try {
      const { isCut } = await readRecords(input, this);
      if (!this.hasStarted) throw this.notWireless();
      if (isCut) this.warnOfCut();
      else if (this.frames === 0) this.warnings.push('The capture holds no frames.');
    } catch (error) {
      if (!signal?.aborted || this.hasStarted) throw error;
    } finally {
      signal?.removeEventListener('abort', end);
    }
    if (signal?.aborted && (input.sizeBytes !== null || !this.hasStarted))
      throw new IwkitError('aborted', `Interrupted after ${counted(this.frames, 'frame')} of ${input.name}.`);
  }

  onInterface(description: CaptureInterface): void {
    const { linkType } = description;
    if (carriesFrames(linkType)) {
      this.finders.push(new FrameFinder(linkType, this.checksum));
      if (!this.hasStarted) this.listener.onStart?.(description);
      this.hasStarted = true;
    } else {
      this.finders.push(null);
      this.foreignKinds.add(foreignLinkName(linkType));
      if (description.isOnly) throw this.notWireless();
    }
  }

  onRecord(record: CaptureRecord): void {
    this.frames++;
    const finder = this.finders[record.interfaceIndex];
    if (!finder) {
      this.skipped['not-802.11']++;
      return;
    }
    const finding = finder.find(record.bytes, record.start, record.end, record.missingBytes);
    if (finding === 'whole') this.listener.onFrame(record, finder);
    else this.skipped[finding]++;
    if (finding === 'cut-short') this.listener.onCutFrame(record, finder);
  }

  async onChunkEnd(): Promise<void> {
    await this.listener.onChunkEnd?.();
    const { bytesRead, sizeBytes } = this.input;
    this.options.onProgress?.({ frames: this.frames, bytesRead, totalBytes: sizeBytes });
  }

  private warnOfCut(): void {
    const before = counted(this.frames, 'whole frame');
    this.warnings.push(`The capture is truncated: it ends in the middle of a frame, after ${before}.`);
  }

  private notWireless(): IwkitError {
    const kinds = [...this.foreignKinds].slice(0, 4).join(' and ');
    const content = kinds ? `only ${kinds} packets` : 'no interface at all';
    return new IwkitError(
      'bad-capture',
      `Cannot read ${this.input.name}: it holds no 802.11 frames, ${content}.`,
      {
        hint: 'A card shows 802.11 frames only in monitor mode: `iwconfig IFACE mode monitor`, then `iwkit capture`.',
      },
    );
  }
}

export function timeMsOf({ seconds, nanoseconds }: CaptureRecord): number {
  return seconds * 1e3 + nanoseconds / 1e6;
}
