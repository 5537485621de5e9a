/** Real packets of the kernel over the simulated air, between network namespaces. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { namespace } from '../support/namespaces.js';
import { needTool } from '../support/needs.js';
import { endService, sandbox } from '../support/service.js';

const SOON = { timeout: 30_000, interval: 100 };
const SECURITY = {
  open: {},
  WEP: { key: '0102030405' },
  TKIP: { security: 'wpa', passphrase: 'correcthorse' },
  CCMP: { security: 'wpa2', passphrase: 'correcthorse' },
};

/** The service has a namespace of its own too, so that no interface ever appears on the machine. */
async function laboratory(context) {
  needTool(context, 'ip');
  needTool(context, 'ping');
  const [home, left, right] = await Promise.all([1, 2, 3].map(() => namespace(context)));
  return { home, left, right, ...sandbox({ prefix: home.prefix }) };
}

async function move(from, to, name, address) {
  await from.must(`ip link set ${name} netns ${to.pid}`);
  await to.must(`ip address add ${address}/24 dev ${name}; ip link set ${name} up`);
}

const carrierOf = async (space, name) => (await space.must(`ip link show ${name}`)).includes('LOWER_UP');
/** Ends when `count` full-size pings have been answered. */
const ping = (address, count = 3) => `ping -q -c ${count} -i 0.02 -s 1472 -w 20 ${address}`;

function pairOf(mode, { security, ...secret }, index, extra) {
  const shared = { ssid: `net${index}`, channel: 6, ...secret, ...extra };
  const [near, far] = [`left${index}`, `right${index}`].map((name) => ({ name, ...shared }));
  return mode === 'ad-hoc'
    ? { stations: [near, far].map((station) => ({ ...station, mode, security })), accessPoints: [] }
    : { stations: [near], accessPoints: [{ ...far, security }] };
}

test.for(['managed', 'ad-hoc'])(
  'in %s mode, ping and iperf3 run under each cipher, whole and in fragments, through rekeys and 20% loss',
  { timeout: 180_000 },
  async (mode, context) => {
    const iperf3 = needTool(context, 'iperf3');
    const { home, left, right, must, json, scenario } = await laboratory(context);
    const links = Object.entries(SECURITY)
      .flatMap(([name, security]) =>
        [undefined, 500].map((fragmentThreshold) => ({ name, security, fragmentThreshold })),
      )
      .map((link, index) => ({ ...link, index, address: `10.0.${index}.2` }));
    const pairs = links.map(({ security, index, fragmentThreshold }) =>
      pairOf(mode, security, index, { fragmentThreshold }),
    );
    const [stations, accessPoints] = ['stations', 'accessPoints'].map((list) =>
      pairs.flatMap((pair) => pair[list]),
    );
    await must(`iwkit sim start --tap ${scenario({ stations, accessPoints })}`);

    for (const { index, address } of links) {
      await move(home, left, `left${index}`, `10.0.${index}.1`);
      await move(home, right, `right${index}`, address);
      const server = spawn(right.prefix[0], [
        right.prefix[1],
        iperf3,
        '--server',
        '--forceflush',
        '--bind',
        address,
      ]);
      onTestFinished(() => void server.kill());
      await once(server.stdout.resume(), 'data');
    }
    const onEach = (script) => Promise.all(links.map(({ address }) => left.must(script(address))));
    const transfer = async (seconds) => {
      const reports = await onEach(
        (address) => `iperf3 --json --bidir --length 8K --time ${seconds} --client ${address}`,
      );
      for (const [index, report] of reports.entries()) {
        const { sum_received: there, sum_received_bidir_reverse: back } = JSON.parse(report).end;
        expect(Math.min(there.bytes, back.bytes), JSON.stringify(links[index])).toBeGreaterThan(8192);
      }
    };
    await onEach(ping);

    const busy = transfer(2);
    for (const keys of ['group', 'pairwise'])
      await Promise.all(
        links
          .filter(({ security }) => security.passphrase)
          .map(({ index }) => must(`iwkit sim set right${index} --rekey ${keys}`)),
      );
    await busy;

    await must('iwkit sim set --loss 20');
    // New ARP requests from the right are broadcasts under its new group key.
    await right.must('ip neighbour flush all');
    await Promise.all(links.map(({ index }) => right.must(ping(`10.0.${index}.1`))));
    await transfer(2);
    expect((await json('iwkit stats left7')).txRetries).toBeGreaterThan(0);
  },
);

test('an interface has carrier while it is joined, and answers to commands in the namespace that it was moved to', async (context) => {
  const { home, left, right, must, attempt } = await laboratory(context);
  await must('iwkit sim start --tap');
  await move(home, left, 'sim0', '192.0.2.9');
  expect(await carrierOf(left, 'sim0')).toBe(false);
  expect((await attempt('iwconfig sim0', { through: right.prefix })).stderr).toMatch(/No such device/);

  await must('iwkit join sim0 office --passphrase-file -', { through: left.prefix, input: 'correcthorse' });
  expect(await carrierOf(left, 'sim0')).toBe(true);
  await left.must(ping('192.0.2.1'));

  await must('iwconfig sim0 txpower off');
  expect(await carrierOf(left, 'sim0')).toBe(false);
  expect((await attempt('iwkit scan sim0')).stderr).toMatch(/radio of sim0 is switched off/);
  await must('iwconfig sim0 txpower on');
  await expect.poll(() => carrierOf(left, 'sim0'), SOON).toBe(true);
  await left.must(ping('192.0.2.1'));

  await must('iwkit sim stop');
  expect((await left.attempt('ip link show sim0')).status).toBe(1);
});

test('deleting an interface, or killing the service, in the middle of traffic blocks nothing', async (context) => {
  const { home, left, right, must, attempt, json } = await laboratory(context);
  const startFlood = async () => {
    const { pid } = await json('iwkit sim start pair --tap');
    await move(home, left, 'sim0', '10.0.0.1');
    await move(home, right, 'ap0', '10.0.0.2');
    await left.must(ping('10.0.0.2', 1));
    const flood = right.attempt('ping -q -f -l 50 -w 1 10.0.0.1');
    return { pid, flood };
  };

  const first = await startFlood();
  await left.must('sleep 0.2; ip link delete sim0');
  await first.flood;
  expect((await attempt('iwconfig sim0')).stderr).toMatch(/No such device/);
  expect(await must('iwconfig ap0')).toContain('Mode:Master');
  await must('iwkit sim stop');

  const second = await startFlood();
  await endService(second.pid, 'SIGKILL');
  await second.flood;
  await (
    await startFlood()
  ).flood;
});
