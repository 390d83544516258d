import { InputError } from '@hedgeset/errors';
import { fromDarknetTree } from './darknet-tree';
import type { HierarchyOptions } from './hierarchy-options';
import { fromObo } from './obo';
import { asEdges, fromPaths, pathsIn, shareWithListedParent, type Path } from './paths';
import type { Reading } from './reading';
import { directed } from './sense';

const EXPORT = 'Export a table with the columns id, parent and name';
const NOT_READ: [sign: RegExp, advice: string][] = [
  [
    /^(?:@prefix\s|@base\s|PREFIX\s+\S*:\s*<|<\w+:[^\s<>]*>\s+(?:<\w+:|a\s|\w+:\w)|Prefix\(\w*:=<)|<rdf:RDF\b|<Ontology\s/m,
    `RDF or OWL, which is not read. ${EXPORT}, with skos:broader or rdfs:subClassOf as the parent; or export OBO`,
  ],
  [/^\s*<(?:\?xml|!DOCTYPE|\w+[^<>]*>\s*<\w)/i, `XML or HTML, which is not read. ${EXPORT}`],
  [
    /^\s*(?:#NEXUS|(?:\[[^\]]*]\s*)?\((?=[^;]*,)(?:[^;]*\)[^;()]*;\s*$|\s*\([^;]*$))/,
    `a Newick or NEXUS tree, which is not read. Name its inner nodes. ${EXPORT}`,
  ],
  [
    /^\s*(?:(?:strict )?(?:di)?graph\b[^\n{]*\s*\{|(?:graph|flowchart) (?:T[BD]|BT|LR|RL)\b)/,
    `a Graphviz or Mermaid drawing, which is not read. ${EXPORT}`,
  ],
];

function refuseOtherNotations(text: string): void {
  const advice = NOT_READ.find(([sign]) => sign.test(text.slice(0, 4096)))?.[1];
  if (advice) throw new InputError('invalid_space', `This is ${advice}.`);
}

/** One node a line, set in below its parent by spaces, tabs, dashes or the lines that `tree` draws. */
function outlineIn(lines: readonly string[]): Path[] | undefined {
  const entries = lines.map((line) => {
    const [margin] = /^(?:[\s│├└─|`]|[-*+•](?![\d.]))*/.exec(line)!;
    return { indent: margin.replaceAll('\t', '  ').length, name: line.slice(margin.length).trim() };
  });
  const top = entries[0].indent;
  // A key with a colon is YAML, and a tab inside a line makes a table.
  if (entries.some(({ indent, name }) => indent < top || /^$|:$|\t/.test(name))) return undefined;
  const setIn = entries.filter(({ indent }) => indent > top).length;
  // Stray spaces in a list of classes are single.
  const isDeliberate =
    entries.some(({ indent }) => indent > top + 1) || lines.some((line) => /^[-*+]/.test(line));
  if (!isDeliberate || setIn < Math.max(2, entries.length / 3)) return undefined;
  const open: typeof entries = [];
  return entries.map((entry) => {
    while (open.length > 0 && open.at(-1)!.indent >= entry.indent) open.pop();
    open.push(entry);
    return { steps: open.map(({ name }) => name) };
  });
}

/** One column of a table may hold paths. A comma in a name has a space after it, or is in the root of every line. */
function isTable(lines: readonly string[]): boolean {
  const areCut = lines.every((line) =>
    /\t|[,;](?! )/.test(line.replace(/\s*>\s*|^"[^"]*"$/g, '>')),
  );
  return areCut && new Set(lines.map((line) => line.split('>')[0].trim())).size > 1;
}

/** Perhaps each after its id, as in "7 - Pets > Cats". */
function pathLines(lines: readonly string[]): Path[] | undefined {
  const texts = lines.map((line) => line.replace(/^"(.*)"$/, '$1'));
  const cut = texts.map((text) => /^(\S+)\s+(?:[-:]\s+)?(.*)/.exec(text));
  if (!cut.every((parts) => parts !== null)) return pathsIn(texts);
  const paths = pathsIn(cut.map((parts) => parts[2]))?.map(({ steps }, at) => ({
    steps,
    id: cut[at][1],
  }));
  // A root's first word would come again on every line below it.
  const areIds =
    new Set(cut.map(([, id]) => id)).size === cut.length &&
    paths &&
    (shareWithListedParent(paths) > 0 || cut.every(([, id]) => /\d/.test(id)));
  return areIds || texts.every((text) => /^\d+ - /.test(text)) ? paths : pathsIn(texts);
}

/** OBO, a Darknet tree, paths or an outline. Nothing if the text shows no sign of being one of them. */
export function hierarchyInText(text: string, options: HierarchyOptions): Reading | undefined {
  const written = text.split(/[\r\n]/).filter((line) => /^\s*[^\s#]/.test(line));
  const lines = written.map((line) => line.trim());
  if (lines.includes('[Term]')) return { form: 'an OBO ontology', definition: fromObo(lines) };
  refuseOtherNotations(text);
  if (lines.length === 0) return undefined;
  const tree = fromDarknetTree(lines);
  if (tree) return { form: 'a Darknet tree', definition: tree };
  const paths = isTable(written) ? undefined : pathLines(lines);
  const edges = paths && asEdges(paths);
  if (edges) return { form: 'one edge a line', definition: { edges: directed(edges, options) } };
  if (paths) return { form: 'one path a line', definition: fromPaths(paths) };
  const outline = outlineIn(written);
  return outline && { form: 'an indented outline', definition: fromPaths(outline) };
}
