import {
  chmodSync,
  chownSync,
  existsSync,
  lchownSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  ensureRuntimeFolder,
  findRuntimeFolder,
  findSystemRuntimeFolder,
  writeFileAtomically,
} from '../../src/common/runtime-folder.js';
import { needRoot } from '../support/needs.js';
import { scratchFolder } from '../support/programs.js';

const NOBODY = 65534;

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function choose(...parts) {
  const folder = path.join(...parts);
  vi.stubEnv('IWKIT_RUNTIME_DIR', folder);
  return folder;
}

function expectRefusal(reason) {
  for (const use of [findRuntimeFolder, ensureRuntimeFolder])
    expect(use).toThrow(
      expect.objectContaining({ code: 'unsafe-path', message: expect.stringMatching(reason) }),
    );
  expect(findSystemRuntimeFolder()).toBeNull();
}

describe('the runtime folder', () => {
  test('is not made by looking for it, and is made closed to other writers whatever the umask', () => {
    const folder = choose(scratchFolder(), 'deep', 'run');
    expect(findRuntimeFolder()).toBeNull();
    expect(existsSync(path.dirname(folder))).toBe(false);

    expect(ensureRuntimeFolder()).toBe(folder);
    expect(findRuntimeFolder()).toBe(folder);
    expect(statSync(folder).mode & 0o022).toBe(0);
  });

  test('may be reached through links of our own, and is named without them', () => {
    const scratch = scratchFolder();
    mkdirSync(path.join(scratch, 'real'), 0o700);
    symlinkSync('real', path.join(scratch, 'near'));
    symlinkSync(path.join(scratch, 'near'), path.join(scratch, 'far'));
    choose(scratch, 'far');
    expect(findRuntimeFolder()).toBe(path.join(scratch, 'real'));
  });

  test.for([0o777, 0o1777, 0o770])('is refused with mode %i', (mode) => {
    chmodSync(choose(scratchFolder()), mode);
    expectRefusal(/other users can write to/);
  });

  test('is refused below a folder in which others could swap it', () => {
    const scratch = scratchFolder();
    mkdirSync(choose(scratch, 'run'), 0o700);
    chmodSync(scratch, 0o777);
    expectRefusal(`other users can write to ${scratch}\\.`);
  });

  test('is refused if it is a file, or a loop of links', () => {
    const scratch = scratchFolder();
    writeFileSync(choose(scratch, 'file'), '');
    expectRefusal(/is not a folder/);
    symlinkSync('loop', choose(scratch, 'loop'));
    expectRefusal(/form a loop/);
  });

  test('is refused if another user made it first', (context) => {
    needRoot(context);
    const folder = choose(scratchFolder(), 'run');
    mkdirSync(folder, 0o700);
    chownSync(folder, NOBODY, NOBODY);
    expectRefusal(/belongs to another user/);
  });

  test('is refused behind the link of another user, even one that leads to our own folder', (context) => {
    needRoot(context);
    const link = choose(scratchFolder(), 'link');
    symlinkSync(scratchFolder(), link);
    lchownSync(link, NOBODY, NOBODY);
    expectRefusal(/link belongs to another user/);
  });

  test('of root can be looked at by others, and not written to', (context) => {
    needRoot(context);
    const folder = choose(scratchFolder());
    vi.spyOn(process, 'geteuid').mockReturnValue(NOBODY);
    expect(findRuntimeFolder()).toBe(folder);
    expect(ensureRuntimeFolder).toThrow(/belongs to root/);
  });

  test('of an ordinary user lies in XDG_RUNTIME_DIR, unless that is left over from another user', (context) => {
    needRoot(context);
    const unusedUid = 54321;
    const session = scratchFolder();
    mkdirSync(path.join(session, 'iwkit'), 0o700);
    vi.stubEnv('IWKIT_RUNTIME_DIR', '').stubEnv('XDG_RUNTIME_DIR', session);
    vi.spyOn(process, 'geteuid').mockReturnValue(unusedUid);
    expect(findRuntimeFolder()).toBeNull();
    chownSync(session, unusedUid, unusedUid);
    expect(findRuntimeFolder()).toBe(path.join(session, 'iwkit'));
  });
});

describe('an atomic write', () => {
  test('replaces a link rather than following it, and keeps the file private', () => {
    const folder = scratchFolder();
    const [file, target] = ['file', 'target'].map((name) => path.join(folder, name));
    writeFileSync(target, 'untouched');
    symlinkSync(target, file);
    writeFileAtomically(file, 'secret');
    expect([readFileSync(file, 'utf8'), readFileSync(target, 'utf8')]).toEqual(['secret', 'untouched']);
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  test('that fails names the cause and leaves no draft', () => {
    const folder = scratchFolder();
    mkdirSync(path.join(folder, 'taken'));
    expect(() => writeFileAtomically(path.join(folder, 'taken'), 'x')).toThrow(
      /Cannot write .*taken: .*director/i,
    );
    expect(readdirSync(folder)).toEqual(['taken']);
  });
});
