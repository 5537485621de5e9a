/** JSON schemas from the types that the commands return, so that the two cannot drift apart. */
import path from 'node:path';
import ts from 'typescript';
import { ROOT } from '../build/steps.js';
import type { CommandFacts } from './commands.js';

type Schema = Record<string, unknown>;

const FAILURE_SOURCE = path.join(ROOT, 'src', 'cli', 'failure.ts');
const sourceOf = ({ file }: CommandFacts): string => path.join(ROOT, 'src', 'commands', `${file}.ts`);

export function jsonSchemas(allCommands: CommandFacts[]): [file: string, text: string][] {
  const commands = allCommands.filter(({ isClassic }) => !isClassic);
  const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const reader = new TypeReader(ts.createProgram([FAILURE_SOURCE, ...commands.map(sourceOf)], options));

  const document = (name: string, title: string, schema: Schema): [string, string] => {
    const whole = { $schema: 'http://json-schema.org/draft-07/schema#', title, ...schema };
    return [`schemas/${name}.json`, `${JSON.stringify(whole, null, 2)}\n`];
  };
  const error = reader.exportedType(FAILURE_SOURCE, 'FailureReport');
  return [
    document('error', 'Any iwkit command that fails under --json', {
      type: 'object',
      properties: { error: reader.schemaOf(error) },
      required: ['error'],
    }),
    ...commands.map((command) =>
      document(
        command.name.replaceAll(' ', '-'),
        `iwkit ${command.name} --json`,
        reader.schemaOf(reader.reportType(sourceOf(command))),
      ),
    ),
  ];
}

class TypeReader {
  private readonly checker: ts.TypeChecker;

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  exportedType(file: string, name: string): ts.Type {
    const module = this.checker.getSymbolAtLocation(this.program.getSourceFile(file)!)!;
    return this.checker.getDeclaredTypeOfSymbol(this.checker.tryGetMemberInModuleExports(name, module)!);
  }

  /** What the `run` of the file's command resolves with. */
  reportType(file: string): ts.Type {
    const run = this.checker.getTypeOfSymbol(this.exportedType(file, 'default').getProperty('run')!);
    return this.checker.getAwaitedType(run.getCallSignatures()[0]!.getReturnType())!;
  }

  schemaOf(type: ts.Type): Schema {
    const members = (type.isUnion() ? type.types : [type]).filter(
      ({ flags }) => !(flags & ts.TypeFlags.Undefined),
    );
    const scalars = members.filter((member) => scalarName(member) !== undefined);
    const choices = members
      .filter((member) => !scalars.includes(member))
      .map((member) => this.compound(member));
    if (scalars.length > 0) choices.push(scalarSchema(scalars));
    return choices.length === 1 ? choices[0]! : { anyOf: choices };
  }

  private compound(type: ts.Type): Schema {
    if (this.checker.isArrayType(type))
      return { type: 'array', items: this.schemaOf(type.getNumberIndexType()!) };
    const properties = type.getProperties();
    const isPlain =
      type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) &&
      properties.every(({ flags }) => !(flags & ts.SymbolFlags.Method));
    if (!isPlain)
      throw new Error(`A report must be plain JSON, and ${this.checker.typeToString(type)} is not.`);

    const values = type.getStringIndexType();
    if (values) return { type: 'object', additionalProperties: this.schemaOf(values) };
    // The compiler's order of properties depends on what else it has read.
    const sorted = properties.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    return {
      type: 'object',
      properties: Object.fromEntries(sorted.map((property) => [property.name, this.property(property)])),
      required: sorted.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map(({ name }) => name),
    };
  }

  private property(property: ts.Symbol): Schema {
    const description = ts
      .displayPartsToString(property.getDocumentationComment(this.checker))
      .replace(/\s+/g, ' ');
    return { ...(description && { description }), ...this.schemaOf(this.checker.getTypeOfSymbol(property)) };
  }
}

function scalarName({ flags }: ts.Type): string | undefined {
  if (flags & ts.TypeFlags.StringLike) return 'string';
  if (flags & ts.TypeFlags.NumberLike) return 'number';
  if (flags & ts.TypeFlags.BooleanLike) return 'boolean';
  return flags & ts.TypeFlags.Null ? 'null' : undefined;
}

function scalarSchema(types: ts.Type[]): Schema {
  const names = [...new Set(types.map(scalarName))].filter((name) => name !== 'null').sort();
  const nulls = types.some((type) => scalarName(type) === 'null') ? [null] : [];
  const words = types.filter((type) => type.isStringLiteral()).map(({ value }) => value);
  if (words.length > 0 && words.length + nulls.length === types.length)
    return { enum: [...words.sort(), ...nulls] };
  const all = [...names, ...nulls.map(String)];
  return { type: all.length === 1 ? all[0] : all };
}
