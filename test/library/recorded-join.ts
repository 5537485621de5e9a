import { recordCapture, startSimulator } from '../../src/index.js';

/** Records a station that joins the WPA2 network `lab` and pings it, through the library alone. */
export async function recordedJoin(output) {
  const network = { ssid: 'lab', passphrase: 'correcthorse' };
  const simulator = await startSimulator({
    scenario: {
      version: 1,
      accessPoints: [{ ...network, channel: 6 }],
      stations: [{ name: 'laptop' }, { name: 'mon0', mode: 'monitor', channel: 6 }],
    },
  });
  const ending = new AbortController();
  const recording = recordCapture(simulator.device('mon0'), { output, signal: ending.signal });
  await simulator.device('laptop').join(network);
  simulator.setRadio('laptop', { pingsPerSecond: 10 });
  await simulator.advance(1000);
  ending.abort();
  await recording;
  simulator.stop();
}
