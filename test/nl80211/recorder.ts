// Runs in the guest (test/kernel/record-nl80211.test.ts): asks every wireless interface everything
// that only reads, and writes what the kernel answered. recorder OUTPUT SCRIPT also keeps the events
// that the shell script causes.
import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { release } from 'node:os';
import { HOST_ORDER } from '../../src/common/byte-order.js';
import { openNl80211Device } from '../../src/device/nl80211/nl80211-device.js';
import { linkNames } from '../../src/kernel/links.js';
import { openKernelTransport } from '../../src/kernel/netlink/transport.js';
import { listInterfaces } from '../../src/kernel/nl80211/interface.js';
import { getRegulatoryDomain } from '../../src/kernel/nl80211/regulatory.js';
import { openNl80211 } from '../../src/kernel/nl80211/socket.js';
import { listStations } from '../../src/kernel/nl80211/station.js';
import { keyOf } from './request-key.js';

const replies = {};
const events = [];

function recording(protocol) {
  const transport = openKernelTransport(protocol);
  let datagrams;
  return {
    ...transport,
    send(request) {
      datagrams = replies[keyOf(protocol, request)] = [];
      transport.send(request);
    },
    subscribe(group) {
      datagrams = events;
      transport.subscribe(group);
    },
    receive() {
      const datagram = transport.receive();
      if (datagram) datagrams.push(datagram.toString('hex'));
      return datagram;
    },
  };
}

async function main([output, script]) {
  const listener = openNl80211(recording);
  listener.listen(['config', 'scan', 'mlme'], { onEvent() {}, onOverrun() {} });
  execSync(script, { shell: '/bin/bash', stdio: 'inherit' });
  await new Promise((resolve) => setTimeout(resolve, 500));
  listener.close();

  const nl80211 = openNl80211(recording);
  getRegulatoryDomain(nl80211);
  for (const iface of listInterfaces(nl80211)) listStations(nl80211, iface);
  for (const name of [...linkNames(), 'nope']) {
    const device = openNl80211Device(name, recording);
    if (device === null) continue;
    await Promise.allSettled([
      ...['status', 'statistics', 'capabilities', 'survey', 'regulatoryDomain'].map((method) =>
        device[method](),
      ),
      ...['key', 'powerSave'].map((setting) => device.get(setting)),
    ]);
  }
  writeFileSync(output, JSON.stringify({ kernel: release(), order: HOST_ORDER, replies, events }));
}

void main(process.argv.slice(2));
