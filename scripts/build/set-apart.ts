/** Puts each package that few runs need into a bundle of its own: even unused source takes time to read. */
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Plugin } from 'esbuild';

/** Only the simulator and the service need these, and their modules are loaded late. */
const LATE = ['yaml', 'zod'];

/** These are imported at start-up, but serve only help, spinners, plug-ins, frames and wide characters. */
const SELDOM_USED = [
  'clean-stack',
  'cli-spinners',
  'cli-table3',
  'ejs',
  'lilconfig',
  'minimatch',
  'semver',
  'string-width',
  'tinyglobby',
  'widest-line',
  'wrap-ansi',
];

const STAND_IN = 'stand-in';

/** Stands in for a package until it is called, or one of its members is read. */
const standIn = (bundle: string): string => `
  const load = () => require('./${bundle}.cjs');
  const main = () => load().default ?? load();
  module.exports = new Proxy(function () {}, {
    apply: (_, self, values) => main()(...values),
    construct: (_, values) => new (main())(...values),
    get: (_, key) => (key === '__esModule' ? undefined : load()[key]),
  });`;

/** The plug-in notes in `wanted` which bundles must then be made, each by name with its entry file. */
export function setApart(wanted: Map<string, string>): Plugin {
  // Importers in different folders may mean different versions, so the name is that of the package's folder.
  const bundleOf = (name: string, importer: string): string => {
    const entry = createRequire(importer).resolve(name);
    const owners = [...entry.matchAll(/node_modules\/((?:@[^/]+\/)?[^/]+)/g)].map(([, owner]) => owner);
    const bundle = path.join('packages', owners.join('+').replaceAll('/', '-'));
    wanted.set(bundle, entry);
    return bundle;
  };
  const anyOf = (names: string[]): RegExp => new RegExp(`^(${names.join('|')})$`);

  return {
    name: 'set-apart',
    setup(bundler) {
      bundler.onResolve({ filter: anyOf(LATE) }, ({ path: name, importer }) => ({
        path: `./${bundleOf(name, importer)}.cjs`,
        external: true,
      }));
      bundler.onResolve({ filter: anyOf(SELDOM_USED) }, ({ path: name, importer }) => ({
        path: bundleOf(name, importer),
        namespace: STAND_IN,
      }));
      bundler.onLoad({ filter: /./, namespace: STAND_IN }, ({ path: bundle }) => ({
        contents: standIn(bundle),
      }));
      bundler.onResolve({ filter: /./, namespace: STAND_IN }, ({ path }) => ({ path, external: true }));
    },
  };
}
