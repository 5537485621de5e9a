import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';

/** Each exported name; for a class or an interface, with its public members. */
function publicNames() {
  const entry = path.join(PACKAGE_ROOT, 'dist', 'index.d.ts');
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((alias) => {
      const symbol = checker.getAliasedSymbol(alias);
      const hasMembers = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
      const members = (hasMembers ? checker.getDeclaredTypeOfSymbol(symbol).getProperties() : [])
        .filter(
          ({ declarations }) => !(ts.getCombinedModifierFlags(declarations[0]) & ts.ModifierFlags.Private),
        )
        .map(({ name }) => name);
      return hasMembers ? `${alias.name}: ${members.sort().join(' ')}` : alias.name;
    });
}

test('the library exports what it has promised', async () => {
  await expect(`${publicNames().sort().join('\n')}\n`).toMatchFileSnapshot('exports.snapshot.txt');
});

test('CommonJS can require it, and nothing behind it', () => {
  const require = createRequire(path.join(PACKAGE_ROOT, 'package.json'));
  expect(require('iwkit').channelNumber(2437)).toBe(6);
  expect(() => require('iwkit/dist/common/errors.js')).toThrow(/not defined by "exports"/);
});

test('the docs list every error code, and no other', () => {
  const read = (file) => readFileSync(path.join(PACKAGE_ROOT, file), 'utf8');
  const codes = [...read('src/common/errors.ts').matchAll(/^ {2}'?([a-z-]+)'?: 'E[A-Z0-9]+',$/gm)];
  const table = /\| Codes +\|\n(.*?)\n\n/s.exec(read('docs/library.md'))[1];
  const documented = [...table.matchAll(/`([a-z-]+)`/g)];
  expect(documented.map(([, code]) => code).sort()).toEqual(codes.map(([, code]) => code).sort());
});
