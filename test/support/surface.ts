import { resolve } from 'node:path';
import ts from 'typescript';
import { hedgeset } from './binary';

/** Each export of the library, with the properties of its type, such as "CalibrateOptions.epsilon". */
function libraryNames() {
  const entry = resolve('dist/libs/core/src/index.d.ts');
  const program = ts.createProgram([entry], {
    types: [],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node16,
  });
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .flatMap((alias) => {
      const symbol = checker.getAliasedSymbol(alias);
      const hasFields = symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
      const fields = hasFields
        ? checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
        : [];
      return [
        alias.name,
        ...fields
          .filter(({ name }) => /^\w+$/.test(name) && !name.startsWith('_'))
          .map(({ name }) => `${alias.name}.${name}`),
      ];
    });
}

function commandNames(path = []) {
  const [options, commands = ''] = hedgeset([...path, '--help']).stdout.split('\nCommands:');
  const flags = [...options.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)]
    .map(([, flag]) => flag)
    .filter((flag) => flag !== '--help');
  const below = [...commands.matchAll(/^ {2}(\w+)/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== 'help');
  return [
    ...flags.map((flag) => [...path, flag].join(' ')),
    ...below.flatMap((name) => [[...path, name].join(' '), ...commandNames([...path, name])]),
  ];
}

/** Every name that a user's program can depend on. The model format is the fields of `ModelFile`. */
export async function currentSurface(server) {
  const { paths, components } = (await server.call('GET', '/openapi.json')).body;
  return {
    library: libraryNames().sort(),
    commands: commandNames().sort(),
    routes: Object.entries(paths)
      .flatMap(([path, methods]) =>
        Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
      )
      .sort(),
    requests: Object.entries(components.schemas)
      .flatMap(([name, { properties = {} }]) =>
        Object.keys(properties).map((field) => `${name}.${field}`),
      )
      .sort(),
  };
}
