import { isIwkitError } from '../common/errors.js';
import { isSoftInterface } from '../model/soft-interface.js';
import type { WirelessDevice } from '../model/wireless-device.js';
import { CaptureOutput, hasReaderLeft } from './file/output.js';
import { pcapngHeader, pcapngPacket, pcapngStatistics } from './file/pcapng-writer.js';
import type { Feed } from './record/feed.js';
import { KernelFeed } from './record/kernel-feed.js';
import { openSoftFeed } from './record/soft-feed.js';

export interface RecordOptions {
  /** A file's name, or `-` for standard output. */
  readonly output: string;
  /** Aborting ends the recording, and leaves a whole file. */
  readonly signal?: AbortSignal;
  /** Ends it after this many frames. */
  readonly maxFrames?: number;
  /** Ends it after this long. */
  readonly durationMs?: number;
  /** Called when the recording has begun, and after each write. */
  readonly onProgress?: (progress: Recording) => void;
}

export interface Recording {
  readonly frames: number;
  /** Heard, but lost because they were not fetched in time. On a real card this is the kernel's count. */
  readonly dropped: number;
  readonly writtenBytes: number;
}

/** Records what an interface in monitor mode hears, as pcapng. Each frame is written as it comes. */
export async function recordCapture(device: WirelessDevice, options: RecordOptions): Promise<Recording> {
  const timeUp = new AbortController();
  const signal = AbortSignal.any([timeUp.signal, ...(options.signal ? [options.signal] : [])]);
  const feed = isSoftInterface(device)
    ? await openSoftFeed(device, signal)
    : KernelFeed.open(device.name, signal);
  const timer =
    options.durationMs === undefined ? undefined : setTimeout(() => timeUp.abort(), options.durationMs);
  try {
    return await new Recorder(feed, await CaptureOutput.open(options.output), options).run(device.name);
  } finally {
    clearTimeout(timer);
    feed.close();
  }
}

class Recorder {
  private frames = 0;
  private writtenBytes = 0;

  constructor(
    private readonly feed: Feed,
    private readonly output: CaptureOutput,
    private readonly options: RecordOptions,
  ) {}

  async run(interfaceName: string): Promise<Recording> {
    try {
      await this.write([pcapngHeader(interfaceName, this.feed.linkType)], 0);
      await this.copyFrames();
      const dropped = this.feed.dropped();
      await this.write(
        [pcapngStatistics(Date.now() * 1000, { received: this.frames + dropped, dropped })],
        0,
      );
    } catch (error) {
      if (!hasReaderLeft(error)) {
        // What was on the air cannot be recorded again.
        if (this.frames > 0 && isIwkitError(error)) throw this.output.salvage(error);
        this.output.discard();
        throw error;
      }
    }
    this.output.commit();
    return this.progress();
  }

  private async copyFrames(): Promise<void> {
    const { maxFrames = Infinity } = this.options;
    for await (const batch of this.feed.batches()) {
      const blocks = batch
        .slice(0, maxFrames - this.frames)
        .map(({ timeUs, parts }) => pcapngPacket(timeUs, ...parts));
      await this.write(blocks, blocks.length);
      if (this.frames >= maxFrames) return;
    }
  }

  private async write(blocks: Buffer[], frames: number): Promise<void> {
    const bytes = Buffer.concat(blocks);
    await this.output.write(bytes);
    this.frames += frames;
    this.writtenBytes += bytes.length;
    this.options.onProgress?.(this.progress());
  }

  private progress(): Recording {
    return { frames: this.frames, dropped: this.feed.dropped(), writtenBytes: this.writtenBytes };
  }
}
