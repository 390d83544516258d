import { call } from './service';

export type FileRole = 'scores' | 'labels' | 'space' | 'classes';

/** The rows to explore, and how to read them. Empty fields are left to the service's defaults. */
export interface Data {
  readonly isDemo?: boolean;
  readonly files: Partial<Record<FileRole, File>>;
  readonly fields: Readonly<Record<string, string>>;
}

export interface Choices {
  readonly epsilon: number;
  readonly maxNodes: number;
  readonly rule: string;
  /** Empty for the marginal guarantee. */
  readonly delta: string;
  readonly fit: string;
  /** These four are empty when they are not wanted. */
  readonly conditional: string;
  readonly maxSize: string;
  readonly minKept: string;
  readonly outsideLabels: string;
}

export const NO_DATA: Data = { files: {}, fields: {} };

/** A hierarchy and a typed space exclude each other, and the one given last stands. */
export function withFiles({ files, fields }: Data, given: Data['files']): Data {
  return { files: { ...files, ...given }, fields: given.space ? { ...fields, space: '' } : fields };
}

export function withField({ files, fields }: Data, name: string, text: string): Data {
  return {
    files: name === 'space' && text !== '' ? { ...files, space: undefined } : files,
    fields: { ...fields, [name]: text },
  };
}

export async function loadDemo(): Promise<Data> {
  const { space, rows } = await call<{ space: object; rows: object[] }>('explorer/demo.json');
  const lines = rows.map((row) => `${JSON.stringify(row)}\n`);
  return {
    isDemo: true,
    fields: {},
    files: { scores: new File(lines, 'demo'), space: new File([JSON.stringify(space)], 'demo') },
  };
}

/** A flat space has no nodes to group classes by, so its sets are not capped. */
export function hasNodes({ files, fields }: Data): boolean {
  return files.space !== undefined || !/^(?:flat)?$/.test(fields.space ?? '');
}

export function isCode({ files, fields }: Data): boolean {
  return files.space === undefined && /^code\b/.test(fields.space ?? '');
}

/** The readable rule counts classes, and code has none. */
export function ruleFor(data: Data | undefined, rule: string | undefined): string | undefined {
  return rule === 'readable' && data !== undefined && isCode(data) ? 'price' : rule;
}

export function formOf(
  data: Data,
  { maxNodes, maxSize, minKept, outsideLabels, ...choices }: Partial<Choices>,
): FormData {
  const limit = isCode(data) ? minKept && { minKept } : maxSize && { maxSize, outsideLabels };
  const form = new FormData();
  const fields = {
    ...data.fields,
    ...choices,
    rule: ruleFor(data, choices.rule),
    ...(limit && { ...limit, rule: '', conditional: '' }),
    ...(hasNodes(data) && { maxNodes }),
  };
  for (const [name, value] of Object.entries(fields))
    if (value !== '' && value !== undefined) form.append(name, String(value));
  for (const [role, file] of Object.entries(data.files)) if (file) form.append(role, file);
  return form;
}
