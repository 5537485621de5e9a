/** The background service. `startService` runs this, and waits for a line on stdout. */
import { isIwkitError } from '../common/errors.js';
import { ensureRuntimeFolder } from '../common/runtime-folder.js';
import { HOSTS } from '../service/hosts/index.js';
import { Service, describe } from '../service/service.js';

async function main(): Promise<void> {
  process.title = 'iwkit-service';
  // The command that started us closes its end of these as soon as we are ready.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  const service = new Service(ensureRuntimeFolder(), HOSTS, () => process.exit());
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => void service.stop());
  process.on('uncaughtException', (error) => {
    service.log(`Stopping after an unexpected error: ${describe(error)}`);
    process.exitCode = 1;
    void service.stop();
  });
  process.stdout.write((await service.start()) ? 'listening\n' : 'another service is running\n');
}

main().catch((error: unknown) => {
  console.error(isIwkitError(error) ? error.message : String(error));
  process.exitCode = 1;
});
