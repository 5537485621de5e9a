import path from 'node:path';
import type { OnResolveArgs, Plugin } from 'esbuild';
import { ROOT } from './steps.js';

const NAMESPACE = 'first-use';

/** Stands in for a package until it is called, or one of its members is read. */
const standIn = (name: string): string => `
  const load = () => require('${name}');
  module.exports = new Proxy(() => {}, {
    apply: (_, self, values) => (load().default ?? load())(...values),
    get: (_, key) => (key === '__esModule' ? undefined : load()[key]),
  });`;

/** Keeps packages in the bundle, but out of its start-up. */
export function loadOnFirstUse(names: string[]): Plugin {
  return {
    name: NAMESPACE,
    setup(bundler) {
      // Importers in different folders may mean different versions, so the folder is part of the path.
      bundler.onResolve({ filter: new RegExp(`^(${names.join('|')})$`), namespace: 'file' }, (found) => ({
        path: `${found.path} for ${path.relative(ROOT, found.resolveDir)}`,
        namespace: NAMESPACE,
        pluginData: found,
      }));
      bundler.onLoad({ filter: /./, namespace: NAMESPACE }, ({ pluginData }) => {
        const { path: name, resolveDir } = pluginData as OnResolveArgs;
        return { contents: standIn(name), resolveDir };
      });
    },
  };
}
