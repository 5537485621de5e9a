import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { LinkType } from '../../src/capture/file/link-type.js';
import { pcapngHeader, pcapngPacket, pcapngStatistics } from '../../src/capture/file/pcapng-writer.js';
import { FrameFinder } from '../../src/capture/radio/frame-finder.js';
import { buildRadiotap } from '../../src/capture/radio/radiotap.js';
import { hex } from '../support/bytes.js';
import { needTool } from '../support/needs.js';
import { run, scratchFolder } from '../support/programs.js';
import { pcap, radiotap, withFcs } from './containers.js';
import { decode } from './decoding.js';
import { RADIO_HEADERS } from './radio-samples.js';
import { StagedNetwork, datagram } from './staged-network.js';

const network = new StagedNetwork();
const beacon = network.beacon();

/** The packet lies at an odd place, since alignment counts from the header and not from the buffer. */
function find(linkType, packet, missingBytes) {
  const bytes = Buffer.concat([Buffer.alloc(3), packet, Buffer.alloc(5, 0xff)]);
  const finder = new FrameFinder(linkType);
  const finding = finder.find(bytes, 3, 3 + packet.length, missingBytes);
  return { finding, frame: bytes.subarray(finder.start, finder.end), ...finder.header };
}

describe.for(RADIO_HEADERS)('$name', ({ linkType, header, says }) => {
  test('is read', () => {
    const packet = Buffer.concat([header, says.hasFcs ? withFcs(beacon) : beacon]);
    expect(find(linkType, packet)).toMatchObject({ finding: 'whole', frame: beacon, ...says });
  });

  test('is refused wherever it is cut', () => {
    for (let length = 0; length < header.length; length++)
      expect(find(linkType, header.subarray(0, length)).finding).toBe('bad-radio-header');
  });
});

test.for([
  ['another version', '01 00 0800 00000000'],
  ['a length below its own', '00 00 0400 00000000'],
  ['a field past its end', '00 00 0a00 01000000 0000'],
  ['presence words without end', '00 00 0c00 00000080 00000080'],
])('radiotap with %s is refused', ([, header]) => {
  expect(find(LinkType.radiotap, Buffer.concat([hex(header), beacon])).finding).toBe('bad-radio-header');
});

describe('the FCS', () => {
  const staged = (open = false) => {
    const station = (open ? new StagedNetwork({ cipher: null }) : network).station();
    const opening = open ? [] : station.handshake();
    return [beacon, ...opening, ...[1, 2, 3].map((serial) => station.up.send(datagram(serial)))];
  };
  const damaged = (frame) => Buffer.from(frame).fill(0x55, 60, 61);

  test('is checked, and a frame that fails it or is flagged as bad is counted', async () => {
    const packets = staged().map((frame) => radiotap(withFcs(frame), 0x10));
    packets[5] = damaged(packets[5]);
    packets[6][8] |= 0x40;
    const { serials, dropped } = await decode(pcap(packets, { linkType: 127 }));
    expect({ serials, dropped }).toEqual({ serials: [3], dropped: { 'bad-fcs': 2 } });
  });

  test('is found where nothing announces it', async () => {
    const frames = staged(true).map(withFcs);
    frames[2] = damaged(frames[2]);
    const { packets, dropped } = await decode(frames, {});
    expect(packets.map(({ bytes }) => bytes.subarray(14))).toEqual([datagram(1), datagram(3)]);
    expect(dropped).toEqual({ 'bad-fcs': 1 });
  });

  test('may be on some protected frames and not on others', async () => {
    const frames = staged().map((frame, index) => (index === 6 ? frame : withFcs(frame)));
    expect((await decode(frames)).serials).toEqual([1, 2, 3]);
  });

  test('is all that a snap length may take', () => {
    const packet = radiotap(withFcs(beacon), 0x10);
    expect(find(127, packet.subarray(0, -3), 3)).toMatchObject({ finding: 'whole', frame: beacon });
    expect(find(127, packet.subarray(0, -5), 5).finding).toBe('cut-short');
  });
});

test('padding is taken out, behind HT Control too, and the FCS does not cover it', async () => {
  const station = network.station();
  const padded = (frame, at = 26) => {
    const whole = withFcs(frame);
    return radiotap(Buffer.concat([whole.subarray(0, at), hex('eeee'), whole.subarray(at)]), 0x30);
  };
  const packets = [
    radiotap(withFcs(beacon), 0x30),
    ...station.handshake().map((frame) => padded(frame)),
    padded(station.up.send(datagram(1))),
    padded(station.up.send(datagram(2), { qos: { tid: 5, htControl: 0x12345678 } }), 30),
    radiotap(withFcs(network.group.send(datagram(3))), 0x30),
  ];
  const { serials, dropped } = await decode(pcap(packets, { linkType: 127 }));
  expect({ serials, dropped }).toEqual({ serials: [1, 2, 3], dropped: {} });
});

describe('what is written', () => {
  const fields = {
    rateKbps: 5500,
    frequencyMhz: 2437,
    signalDbm: -48,
    noiseDbm: -92,
    txFlags: 0x10,
    retries: 3,
  };

  test('reads back', () => {
    const packet = Buffer.concat([buildRadiotap({ ...fields, txPowerDbm: 20, mcs: 7 }), beacon]);
    expect(find(LinkType.radiotap, packet)).toMatchObject({ frame: beacon, ...fields, mcs: 7 });
  });

  test('means the same to tshark and capinfos', async (context) => {
    const file = path.join(scratchFolder(), 'written.pcapng');
    const blocks = [
      pcapngHeader('mon0'),
      pcapngPacket(1_700_000_000_123_456, buildRadiotap({ ...fields, txPowerDbm: 20 }), beacon),
      pcapngStatistics(1_700_000_001_000_000, { received: 2 ** 32 + 6, dropped: 5 }),
    ];
    writeFileSync(file, Buffer.concat(blocks));
    const expected = {
      'frame.interface_name': 'mon0',
      'frame.time_epoch': '1700000000.123456000',
      'radiotap.datarate': '5.5',
      'radiotap.channel.freq': '2437',
      'radiotap.dbm_antsignal': '-48',
      'radiotap.dbm_antnoise': '-92',
      'radiotap.txpower': '20',
      'radiotap.data_retries': '3',
      'wlan.bssid': network.bssid,
      '_ws.malformed': '',
    };
    const columns = Object.keys(expected).flatMap((field) => ['-e', field]);
    const tshark = await run(needTool(context, 'tshark'), ['-r', file, '-T', 'fields', ...columns]);
    expect(tshark.stdout).toBe(`${Object.values(expected).join('\t')}\n`);
    expect((await run(needTool(context, 'capinfos'), [file])).stdout).toMatch(/Number of stat entries = 1/);
  });
});
