// Runs the contract on one interface, and prints each check's outcome as a line of JSON.
import { openDevice } from '../../src/device/discovery.js';
import { CONTRACT } from './wireless-device.js';

const device = await openDevice(process.argv[2]);
for (const [name, check] of Object.entries(CONTRACT)) {
  const outcome = await check(device).then(
    () => 'holds',
    (error) => error.stack,
  );
  console.log(JSON.stringify({ backend: device.backend, name, outcome }));
}
