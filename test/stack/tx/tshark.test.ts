import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { pcapngHeader, pcapngPacket } from '../../../src/capture/file/pcapng-writer.js';
import { hex } from '../../support/bytes.js';
import { AP, CIPHER_NAMES, STATION, WIRED, connected, ethernet, pattern } from '../../support/data-path.js';
import { needTool } from '../../support/needs.js';
import { run, scratchFolder } from '../../support/programs.js';

const EMPTY_RADIOTAP = hex('00 00 0800 00000000');
const PAYLOADS = [1, 63, 700, 1500, 2296].map((length) => pattern(length, length));

test.for(CIPHER_NAMES)(
  'tshark decrypts, reassembles and splits what we send under %s',
  async (cipher, context) => {
    const tshark = needTool(context, 'tshark');
    const { ap, station, pairwise } = connected({ cipher });
    const air = [];
    const expected = [];
    const exchange = (terms, fragmentThreshold = null) => {
      for (const [end, peer, packet] of [
        [ap, STATION, (payload) => ethernet(STATION, WIRED, payload)],
        [station, AP, (payload) => ethernet(WIRED, STATION, payload)],
      ]) {
        Object.assign(end.path.peer(peer), terms);
        end.path.settings.fragmentThreshold = fragmentThreshold;
        air.push(...end.send(...PAYLOADS.map(packet)));
        expected.push(...PAYLOADS.map((payload) => payload.toString('hex')));
      }
    };
    exchange({});
    // tshark takes Michael's eight bytes off every TKIP fragment, though only the last has them.
    exchange({ qos: true }, cipher === 'TKIP' ? null : 300);
    exchange({ maxAmsduLength: 3839 });

    const capture = path.join(scratchFolder(), 'air.pcapng');
    writeFileSync(
      capture,
      Buffer.concat([pcapngHeader('air'), ...air.map((frame) => pcapngPacket(0, EMPTY_RADIOTAP, frame))]),
    );
    const key = pairwise.bytes.subarray(0, cipher === 'TKIP' ? 16 : undefined).toString('hex');
    const keyOption = `uat:80211_keys:"${cipher.startsWith('WEP') ? 'wep' : 'tk'}","${key}"`;
    const filter = 'llc.type == 0x88b5 && !_ws.malformed';
    const { stdout } = await run(tshark, [
      '-r',
      capture,
      '-o',
      keyOption,
      '-Y',
      filter,
      '-T',
      'fields',
      '-e',
      'data.data',
    ]);
    expect(stdout.trim().split(/[\n,]/)).toEqual(expected);
  },
);
