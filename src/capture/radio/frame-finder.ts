import { crc32 } from 'node:zlib';
import { readLe32 } from '../../common/bytes.js';
import { FrameFlag, isData, readFrameControl } from '../../ieee80211/frame-control.js';
import { FCS_LENGTH, headerLength } from '../../ieee80211/mac-header.js';
import { LinkType } from '../file/link-type.js';
import { readAvs } from './avs.js';
import { readPpi } from './ppi.js';
import { readPrism } from './prism.js';
import { RadioHeader, type RadioHeaderReader } from './radio-header.js';
import { readRadiotap } from './radiotap.js';

/** A frame that the snap length has cut is still located, since its header may be of use. */
export type Finding = 'whole' | 'cut-short' | 'bad-fcs' | 'bad-radio-header';

export type Checksum = (bytes: Buffer, start: number, end: number) => number;

const READERS = new Map<number, RadioHeaderReader>([
  [LinkType.radiotap, readRadiotap],
  [LinkType.prism, readPrism],
  [LinkType.avs, readAvs],
  [LinkType.ppi, readPpi],
  [LinkType.ieee80211, readNoHeader],
]);

/** The bounds of `fcsEvidence`. */
const SURE_OF_FCS = 4;
const SURE_OF_NO_FCS = -64;

export function carriesFrames(linkType: number): boolean {
  return READERS.has(linkType);
}

/** Finds the bare 802.11 frame in each packet of one interface: no radio header, padding or FCS. */
export class FrameFinder {
  // All three are about the latest packet.
  readonly header = new RadioHeader();
  start = 0;
  end = 0;

  private readonly readHeader: RadioHeaderReader;
  /** Where no header announces the FCS: rises with each frame that ends in one, and falls with the others. */
  private fcsEvidence = 0;

  constructor(
    linkType: number,
    private readonly checksum: Checksum = (bytes, start, end) => crc32(bytes.subarray(start, end)),
  ) {
    this.readHeader = READERS.get(linkType) ?? (() => false);
  }

  /** Taking out padding moves the frame's header, in `bytes`. */
  find(bytes: Buffer, start: number, end: number, missingBytes = 0): Finding {
    const { header } = this;
    this.start = this.end = end;
    if (!this.readHeader(bytes, start, end, header))
      return missingBytes > 0 ? 'cut-short' : 'bad-radio-header';
    this.start = header.frameStart;
    if (header.failedFcs) return 'bad-fcs';
    if (header.padded) this.removePadding(bytes);
    if (missingBytes > 0) return this.judgeCut(missingBytes);
    if (header.hasFcs === null) return this.guessFcs(bytes);
    return !header.hasFcs || this.removeFcs(bytes) ? 'whole' : 'bad-fcs';
  }

  /** Only data headers can have a length that is no multiple of four, and a body after it. */
  private removePadding(bytes: Buffer): void {
    const frameControl = readFrameControl(bytes, this.start);
    if (!isData(frameControl)) return;
    const length = headerLength(frameControl);
    const padding = -length & 3;
    if (this.start + length + padding > this.end - (this.header.hasFcs ? FCS_LENGTH : 0)) return;
    bytes.copyWithin(this.start + padding, this.start, this.start + length);
    this.start += padding;
  }

  private judgeCut(missingBytes: number): Finding {
    if (!this.header.hasFcs || missingBytes > FCS_LENGTH) return 'cut-short';
    this.end = Math.max(this.start, this.end - FCS_LENGTH + missingBytes);
    return 'whole';
  }

  /** False, and nothing changes, unless the frame ends in its own checksum. */
  private removeFcs(bytes: Buffer): boolean {
    const end = this.end - FCS_LENGTH;
    if (end <= this.start || this.checksum(bytes, this.start, end) !== readLe32(bytes, end)) return false;
    this.end = end;
    return true;
  }

  /**
   * One interface can give frames with and without an FCS. So a protected frame whose last bytes are
   * none is left for its cipher to judge, and any other counts as damaged only among frames that have one.
   */
  private guessFcs(bytes: Buffer): Finding {
    const isProtected = (readFrameControl(bytes, this.start) & FrameFlag.protected) !== 0;
    const evidence = this.fcsEvidence;
    if (isProtected && evidence === SURE_OF_NO_FCS) return 'whole';
    if (this.removeFcs(bytes)) {
      this.fcsEvidence = Math.min(Math.max(evidence, 0) + 1, SURE_OF_FCS);
      return 'whole';
    }
    this.fcsEvidence = Math.max(evidence - 1, SURE_OF_NO_FCS);
    return evidence > 0 && !isProtected ? 'bad-fcs' : 'whole';
  }
}

function readNoHeader(_bytes: Buffer, start: number, _end: number, header: RadioHeader): boolean {
  header.reset(start);
  return true;
}
