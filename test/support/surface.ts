import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { hedgeset } from './binary';

const ENTRIES = [
  'dist/libs/public/src/index.d.ts',
  'dist/libs/model/src/predict.d.ts',
  'dist/apps/api/src/nest.d.ts',
].map((path) => resolve(path));

/** For each entry, its exports with their members, such as "CalibrateOptions.epsilon". */
function exportedNames() {
  const program = ts.createProgram(ENTRIES, {
    types: [],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node16,
  });
  const checker = program.getTypeChecker();
  const namesOf = (alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const hasMembers = symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
    const members = hasMembers
      ? [
          ...checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)),
          ...(symbol.exports?.values() ?? []),
        ]
      : [];
    return [
      alias.name,
      ...members
        .filter(({ name }) => /^[^\W_]\w*$/.test(name) && name !== 'prototype')
        .map(({ name }) => `${alias.name}.${name}`),
    ];
  };
  return ENTRIES.map((entry) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
      .flatMap(namesOf),
  );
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

function variableNames() {
  return readdirSync('apps', { recursive: true, encoding: 'utf8' })
    .filter((path) => /(?<!\.spec)\.ts$/.test(path))
    .flatMap(
      (path) => readFileSync(`apps/${path}`, 'utf8').match(/\b(HEDGESET_\w+|DATABASE_URL)/g) ?? [],
    );
}

/** A schema's fields at every depth, such as "feedback.history.at". */
function fieldsOf({ properties = {}, items = undefined, oneOf = [] }) {
  return [
    ...Object.entries(properties).flatMap(([name, schema]) => [
      name,
      ...fieldsOf(schema).map((field) => `${name}.${field}`),
    ]),
    ...[...oneOf, ...(items ? [items] : [])].flatMap(fieldsOf),
  ];
}

/** What a route takes besides JSON fields: query parameters, headers, media types and files. */
function inputsOf({ parameters = [], requestBody = { content: {} } }) {
  const form = requestBody.content['multipart/form-data']?.schema.properties ?? {};
  return [
    ...parameters
      .filter((parameter) => parameter.in !== 'path')
      .map((parameter) => `${parameter.in} ${parameter.name}`),
    ...Object.keys(requestBody.content).map((type) => `body ${type}`),
    ...Object.keys(form)
      .filter((name) => form[name].format === 'binary')
      .map((name) => `file ${name}`),
  ];
}

function outputsOf({ responses }) {
  const { headers = {}, content = {} } = responses[Object.keys(responses)[0]];
  return [
    ...Object.keys(headers).map((name) => `header ${name}`),
    ...Object.keys(content).map((type) => `body ${type}`),
    ...fieldsOf(content['application/json']?.schema ?? {}),
  ];
}

const listOf = (names) => [...new Set(names)].sort();

/** Every name that a user's program can depend on. The model format is the fields of `ModelFile`. */
export async function currentSurface(server) {
  const { paths, components } = (await server.call('GET', '/openapi.json')).body;
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, route]) => [`${method.toUpperCase()} ${path}`, route]),
  );
  const byRoute = (namesOf) =>
    Object.fromEntries(routes.map(([name, route]) => [name, listOf(namesOf(route))]));
  const [library, predict, nest] = exportedNames();
  return {
    library: listOf(library),
    predict: listOf(predict.filter((name) => !name.includes('.') || name.startsWith('Model.'))),
    nest: listOf(nest.filter((name) => !/^HedgesetModule\.(?!forRoot)/.test(name))),
    commands: listOf(commandNames()),
    variables: listOf(variableNames()),
    routes: listOf(routes.map(([name]) => name)),
    requests: listOf(
      Object.entries(components.schemas).flatMap(([name, { properties = {} }]) =>
        Object.keys(properties).map((field) => `${name}.${field}`),
      ),
    ),
    inputs: byRoute(inputsOf),
    outputs: byRoute(outputsOf),
  };
}
