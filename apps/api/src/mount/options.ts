import { requireChoice } from '@hedgeset/errors';
import { LIMIT_NAMES, Settings, variableOf, type Limits } from '../settings';

/** Those that have a HEDGESET_ variable default to it. */
export interface HedgesetOptions {
  /** The folder of the embedded database. */
  readonly data?: string;
  /** PostgreSQL, whose jobs `hedgeset worker` runs. DATABASE_URL is taken to be the host's, and is not read. */
  readonly databaseUrl?: string;
  /** Each is "KEY:read", "KEY:write", or a bare key, which may write. */
  readonly keys?: readonly string[];
  readonly allowPublicWithoutKeys?: boolean;
  readonly allowedHosts?: readonly string[];
  readonly trustedProxies?: readonly string[];
  readonly logLevel?: Settings['logLevel'];
  readonly limits?: Partial<Limits>;
}

const VARIABLES = {
  databaseUrl: 'DATABASE_URL',
  keys: 'HEDGESET_API_KEYS',
  allowedHosts: 'HEDGESET_ALLOWED_HOSTS',
  trustedProxies: 'HEDGESET_TRUSTED_PROXIES',
  logLevel: 'HEDGESET_LOG_LEVEL',
};
const NAMES = ['data', 'allowPublicWithoutKeys', 'limits', ...Object.keys(VARIABLES)];

/** An unknown option is refused: a misspelt "keys" would leave the service open. */
export function settingsOf(options: HedgesetOptions, prefix: string): Settings {
  for (const name of Object.keys(options))
    requireChoice('An option of HedgesetModule', name, NAMES);
  const { data, allowPublicWithoutKeys, limits = {}, ...texts } = options;
  const env: NodeJS.ProcessEnv = { ...process.env, DATABASE_URL: undefined };
  for (const [name, value] of Object.entries(texts))
    if (value !== undefined) env[VARIABLES[name as keyof typeof VARIABLES]] = String(value);
  for (const [name, value] of Object.entries(limits))
    if (value !== undefined)
      env[variableOf(requireChoice('A limit of HedgesetModule', name, LIMIT_NAMES))] =
        String(value);
  const host = allowPublicWithoutKeys ? '0.0.0.0' : undefined;
  return new Settings({ data, host, allowPublicWithoutKeys }, env, prefix);
}
