import path from 'node:path';

/** The folders of src/, top first. docs/architecture.md says what each is for. */
const LAYERS = [
  ['index.ts', 'entries', 'commands', 'cli'],
  ['classic', 'views'],
  ['device'],
  ['service'],
  ['sim'],
  ['soft'],
  ['cards', 'capture'],
  ['kernel'],
  ['stack'],
  ['model'],
  ['ieee80211', 'regulatory'],
  ['native'],
  ['common'],
];

const SOURCE_ROOT = path.join(import.meta.dirname, '..', 'src');

/** @param {string} file */
const folderOf = (file) => path.relative(SOURCE_ROOT, file).split(path.sep)[0];

/** @param {string} folder */
const depthOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

/** @type {import('eslint').Rule.RuleModule} */
export const importsPointDown = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      upward: 'src/{{from}} must not import src/{{to}}: imports point down the layers.',
      unplaced: 'src/{{from}} has no layer: give it one in scripts/eslint-layers.js.',
    },
  },
  create(context) {
    const from = folderOf(context.filename);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const to = folderOf(path.resolve(path.dirname(context.filename), source.value));
      if (depthOf(to) < depthOf(from))
        context.report({ node: source, messageId: 'upward', data: { from, to } });
    };
    return {
      Program(node) {
        if (depthOf(from) < 0) context.report({ node, messageId: 'unplaced', data: { from } });
      },
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
