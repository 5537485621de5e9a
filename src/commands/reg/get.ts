import { IwkitCommand } from '../../cli/command.js';
import { withDevices } from '../../cli/devices.js';
import { isIwkitError } from '../../common/errors.js';
import { readGlobalDomain } from '../../kernel/nl80211/regulatory.js';
import type { RegulatoryDomain } from '../../regulatory/domain.js';
import { regText } from '../../views/reg.js';
import { regReport, type RegReport } from '../../views/reports/reg.js';

export default class RegGet extends IwkitCommand<RegReport> {
  static override summary = 'Show the rules in force, and which govern each radio.';
  static override description =
    "Most radios follow the machine's country. Some bring their own rules in their firmware, " +
    'and `iwkit reg set` does not reach those.';
  static override examples = [{ description: 'Why is channel 13 refused?', command: 'iwkit reg get' }];

  async run(): Promise<RegReport> {
    await this.parse(RegGet);
    return withDevices(undefined, async (devices) => regReport(await globalDomain(), devices));
  }

  protected render = regText;
}

/** Simulated radios have rules on a kernel that has none. */
async function globalDomain(): Promise<RegulatoryDomain | null> {
  try {
    return await readGlobalDomain();
  } catch (error) {
    if (isIwkitError(error, 'no-wireless-support')) return null;
    throw error;
  }
}
