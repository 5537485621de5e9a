import { IwkitCommand } from '../../cli/command.js';
import { folderFlag, removeNames } from '../../cli/sbin.js';
import { sbinText, type SbinReport } from '../../views/sbin.js';

export default class SbinRemove extends IwkitCommand<SbinReport> {
  static override summary = 'Take the classic names out of /sbin, and restore the originals.';
  static override description =
    'It touches only what `iwkit sbin install` made. Run it before you uninstall iwkit.';
  static override examples = [{ description: 'Leave /sbin as it was:', command: 'iwkit sbin remove' }];
  static override flags = { folder: folderFlag };

  async run(): Promise<SbinReport> {
    const { flags } = await this.parse(SbinRemove);
    return removeNames(flags.folder);
  }

  protected render = sbinText;
}
