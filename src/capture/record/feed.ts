/** A frame behind its radio header, which may lie in a buffer of its own. */
export interface HeardPacket {
  readonly timeUs: number;
  readonly parts: readonly Buffer[];
}

/** What a monitor interface hears, from the moment that the feed is opened. */
export interface Feed {
  readonly linkType: number;
  /** Ends when the feed's signal has aborted. The bytes of a batch last until the next is asked for. */
  batches(): AsyncIterable<readonly HeardPacket[]>;
  /** Frames that were heard, but lost because they were not fetched in time. */
  dropped(): number;
  close(): void;
}
