/** The inputs of the decode benchmarks, and the check of what comes out. */
import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import path from 'node:path';
import { START_SECONDS, pcapHeader, radiotap } from '../test/capture/containers.js';
import { PASSPHRASE, StagedNetwork, datagram, type Sender } from '../test/capture/staged-network.js';
import { bin, measured, type Command, type Usage } from './measure.js';

export const SSID = 'bench';
export const WEP_KEY = '0102030405060708090a0b0c0d';
const CHUNK_BYTES = 4 << 20;
const RADIOTAP = radiotap(Buffer.alloc(0));
const RECORD_HEADER_BYTES = 16;
const ETHERNET_HEADER_BYTES = 14;

export interface Traffic {
  readonly frames: number;
  /** Of the IP datagram in each. */
  readonly bytes: number;
  readonly cipher?: 'CCMP-128' | 'TKIP' | 'WEP-104';
  readonly networks?: number;
  /** In each network. */
  readonly stations?: number;
  /** Each network has a name of its own, and so costs one run of PBKDF2. */
  readonly ownNames?: boolean;
}

export interface Capture extends Traffic {
  readonly file: string;
  /** Of its datagrams, in order. */
  readonly digest: string;
}

/** Beacons and handshakes, then datagrams that go round the stations, in both directions. */
export function writeCapture(folder: string, name: string, traffic: Traffic): Capture {
  const file = path.join(folder, `${name}.pcap`);
  const { opening, senders } = stage(traffic);
  const writer = new Writer(file);
  const hash = createHash('sha1');
  for (const frame of opening) writer.add(frame);
  const packet = datagram(0, traffic.bytes);
  for (let serial = 0; serial < traffic.frames; serial++) {
    packet.writeUInt32BE(serial, packet.length - 4);
    hash.update(packet);
    writer.add(frameFor(senders[serial % senders.length], packet));
  }
  writer.close();
  return { ...traffic, file, digest: hash.digest('hex') };
}

/** airdecap-ng takes a frame for plaintext if its IV reads like an LLC header, so such IVs are skipped. */
function frameFor(sender: Sender, packet: Buffer): Buffer {
  const frame = sender.send(packet);
  const iv = sender.header.length;
  return frame[iv] === frame[iv + 1] && frame[iv + 2] === 0x03 ? frameFor(sender, packet) : frame;
}

function stage({ cipher = 'CCMP-128', networks = 1, stations = 1, ownNames = false }: Traffic) {
  const wepKey = cipher === 'WEP-104' ? Buffer.from(WEP_KEY, 'hex') : undefined;
  const opening: Buffer[] = [];
  const senders = [];
  for (let number = 0, pmk; number < networks; number++) {
    const network = new StagedNetwork({
      number,
      ssid: ownNames ? `${SSID}-${number}` : SSID,
      cipher,
      wepKey,
      pmk,
    });
    if (!ownNames) pmk = network.pmk;
    opening.push(network.beacon());
    for (let index = 0; index < stations; index++) {
      const station = network.station(number * stations + index);
      if (!wepKey) opening.push(...station.handshake());
      senders.push(station.down, station.up);
    }
  }
  return { opening, senders };
}

class Writer {
  private readonly descriptor: number;
  private readonly chunk = Buffer.alloc(2 * CHUNK_BYTES);
  private length = pcapHeader({ linkType: 127 }).copy(this.chunk);
  private count = 0;

  constructor(file: string) {
    this.descriptor = openSync(file, 'w');
  }

  add(frame: Buffer): void {
    const { chunk } = this;
    const length = RADIOTAP.length + frame.length;
    const timeUs = this.count++ * 100;
    for (const field of [START_SECONDS + Math.floor(timeUs / 1e6), timeUs % 1e6, length, length])
      this.length = chunk.writeUInt32LE(field, this.length);
    this.length += RADIOTAP.copy(chunk, this.length);
    this.length += frame.copy(chunk, this.length);
    if (this.length >= CHUNK_BYTES) this.flush();
  }

  /** Waits for the disk, which would otherwise be busy with this file while something is being timed. */
  close(): void {
    this.flush();
    fsyncSync(this.descriptor);
    closeSync(this.descriptor);
  }

  private flush(): void {
    writeSync(this.descriptor, this.chunk, 0, this.length);
    this.length = 0;
  }
}

export function runIwkit(capture: Capture): Usage {
  const key = capture.cipher === 'WEP-104' ? ['--wep', WEP_KEY] : ['--passphrase', PASSPHRASE];
  return runDecoder(capture, (output) => [bin('iwkit'), 'decode', capture.file, '-o', output, ...key]);
}

/** Measures a decoder, and then checks that its output holds exactly the capture's datagrams. */
export function runDecoder(capture: Capture, command: (output: string) => Command): Usage {
  const output = `${capture.file}.out`;
  const usage = measured(command(output), path.dirname(output));
  if (digestOf(output) !== capture.digest) throw new Error(`${command(output)[0]} gave the wrong packets`);
  rmSync(output);
  return usage;
}

/** Of the IPv4 packets in an Ethernet pcap, in either byte order. */
function digestOf(file: string): string {
  const descriptor = openSync(file, 'r');
  const chunk = Buffer.alloc(CHUNK_BYTES);
  const hash = createHash('sha1');
  let position = readSync(descriptor, chunk, 0, pcapHeader().length, 0);
  const littleEndian = chunk[0] !== 0xa1;
  const view = new DataView(chunk.buffer);
  for (let filled, at = -1; at !== 0; position += at) {
    filled = readSync(descriptor, chunk, 0, chunk.length, position);
    for (at = 0; at + RECORD_HEADER_BYTES <= filled;) {
      const payload = at + RECORD_HEADER_BYTES + ETHERNET_HEADER_BYTES;
      const end = at + RECORD_HEADER_BYTES + view.getUint32(at + 8, littleEndian);
      if (end > filled) break;
      if (chunk.readUInt16BE(payload - 2) === 0x0800) hash.update(chunk.subarray(payload, end));
      at = end;
    }
  }
  closeSync(descriptor);
  return hash.digest('hex');
}
