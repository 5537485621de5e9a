import { Flags } from '@oclif/core';
import { IwkitCommand } from '../../cli/command.js';
import { folderFlag, installNames, programOfOtherUser } from '../../cli/sbin.js';
import { sbinText, type SbinReport } from '../../views/sbin.js';

export default class SbinInstall extends IwkitCommand<SbinReport> {
  static override summary = 'Put the six classic names into /sbin.';
  static override description =
    "Some scripts, such as ifupdown's hook, call /sbin/iwconfig by its path. This puts a small script there " +
    'for each name, which runs this iwkit with this node; run it again if either moves.\n\n' +
    "If a file is there that is not iwkit's, it changes nothing. `iwkit sbin remove` undoes it all.";
  static override examples = [
    { description: 'Where wireless-tools is gone:', command: 'iwkit sbin install' },
    { description: 'Where it is still installed:', command: 'iwkit sbin install --replace' },
  ];
  static override flags = {
    replace: Flags.boolean({
      summary: 'Take the place of the originals, and keep each as NAME.before-iwkit.',
    }),
    folder: folderFlag,
  };

  async run(): Promise<SbinReport> {
    const { flags } = await this.parse(SbinInstall);
    const report = installNames(flags.folder, flags.replace);
    const exposed = process.getuid?.() === 0 ? programOfOtherUser() : undefined;
    if (exposed) this.warning(`${exposed} is not root's: its owner now decides what root's scripts run.`);
    return report;
  }

  protected render = sbinText;
}
