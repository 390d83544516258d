import { isIP } from 'node:net';
import { availableParallelism } from 'node:os';
import { InputError, quote, requireChoice, requireInteger } from '@hedgeset/errors';

const MEBIBYTE = 2 ** 20;

/** Each number's variable and default. */
const NUMBERS = {
  bodyBytes: ['HEDGESET_MAX_BODY_BYTES', 32 * MEBIBYTE],
  uploadBytes: ['HEDGESET_MAX_UPLOAD_BYTES', 2048 * MEBIBYTE],
  unpackedBytes: ['HEDGESET_MAX_UNPACKED_BYTES', 8192 * MEBIBYTE],
  requestRows: ['HEDGESET_MAX_REQUEST_ROWS', 100_000],
  jobRows: ['HEDGESET_MAX_JOB_ROWS', 10_000_000],
  nodes: ['HEDGESET_MAX_NODES', 100_000],
  requestSeconds: ['HEDGESET_MAX_REQUEST_SECONDS', 60],
  jobSeconds: ['HEDGESET_MAX_JOB_SECONDS', 3600],
  requestsPerSecond: ['HEDGESET_MAX_REQUESTS_PER_SECOND', 20_000],
  queuedJobs: ['HEDGESET_MAX_QUEUED_JOBS', 32],
  queuedRequests: ['HEDGESET_MAX_QUEUED_REQUESTS', 64],
  feedbackRows: ['HEDGESET_MAX_FEEDBACK_ROWS', 20_000],
  feedbackBytes: ['HEDGESET_MAX_FEEDBACK_BYTES', 128 * MEBIBYTE],
  metricModels: ['HEDGESET_MAX_METRIC_MODELS', 200],
  threads: ['HEDGESET_THREADS', Math.min(8, availableParallelism())],
  leaseSeconds: ['HEDGESET_JOB_LEASE_SECONDS', 30],
} as const;

/** For these, 0 turns the feature off. */
const MAY_BE_ZERO = ['feedbackRows', 'metricModels'];

export type Limits = { readonly [Name in keyof typeof NUMBERS]: number };

export const LIMIT_NAMES = Object.keys(NUMBERS) as (keyof Limits)[];

export function variableOf(limit: keyof Limits): string {
  return NUMBERS[limit][0];
}

export interface ApiKey {
  readonly secret: string;
  readonly canWrite: boolean;
}

export interface ServeFlags {
  readonly port?: number;
  readonly host?: string;
  readonly data?: string;
  readonly allowPublicWithoutKeys?: boolean;
}

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
const LOOPBACK = /^(?:localhost|127(?:\.\d{1,3}){3}|::1|\[::1\])$/i;

export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host);
}

/** Everything the service is told, checked before it starts. Also the token it is injected by. */
export class Settings {
  readonly port: number;
  readonly host: string;
  readonly data: string;
  readonly databaseUrl: string | undefined;
  readonly keys: readonly ApiKey[];
  /** Host names that are accepted without keys, besides loopback's. */
  readonly allowedHosts: readonly string[];
  /** Addresses and ranges whose X-Forwarded-For and X-Forwarded-Host are believed. */
  readonly trustedProxies: readonly string[];
  readonly logLevel: (typeof LOG_LEVELS)[number];
  readonly limits: Limits;
  /** Whether it runs inside another application, and the path that it has there. */
  readonly isMounted: boolean;
  readonly prefix: string;

  constructor(flags: ServeFlags, env: NodeJS.ProcessEnv, mountedAt?: string) {
    this.isMounted = mountedAt !== undefined;
    this.prefix = mountedAt ?? '';
    this.port = requireInteger('The port', flags.port ?? 8080, 0, 65535);
    this.host = flags.host ?? '127.0.0.1';
    this.data = flags.data ?? 'hedgeset-data';
    this.databaseUrl = env.DATABASE_URL || undefined;
    this.keys = listIn(env.HEDGESET_API_KEYS).map(toKey);
    this.allowedHosts = listIn(env.HEDGESET_ALLOWED_HOSTS).map((host) => host.toLowerCase());
    this.trustedProxies = listIn(env.HEDGESET_TRUSTED_PROXIES).map(toRange);
    this.logLevel = requireChoice(
      'HEDGESET_LOG_LEVEL',
      env.HEDGESET_LOG_LEVEL || 'info',
      LOG_LEVELS,
    );
    const numbers = Object.entries(NUMBERS).map(([name, [variable, fallback]]) => {
      const text = env[variable] || String(fallback);
      const most = name.endsWith('Bytes')
        ? 2 ** 50
        : name.endsWith('Seconds')
          ? 1e6
          : name === 'threads'
            ? 256
            : 1e9;
      const least = MAY_BE_ZERO.includes(name) ? 0 : 1;
      return [
        name,
        requireInteger(variable, /^\d+$/.test(text) ? Number(text) : text, least, most),
      ];
    });
    this.limits = Object.fromEntries(numbers) as Limits;

    if (this.databaseUrl !== undefined && !/^postgres(?:ql)?:\/\//.test(this.databaseUrl)) {
      throw new InputError(
        'invalid_option',
        'DATABASE_URL must start with postgres://; unset it to use the embedded database.',
      );
    }
    if (!isLoopback(this.host) && this.keys.length === 0 && !flags.allowPublicWithoutKeys) {
      throw new InputError(
        'invalid_option',
        `Anyone who reaches ${quote(this.host)} could change the models. Set HEDGESET_API_KEYS, or give --allow-public-without-keys.`,
      );
    }
  }
}

function listIn(text: string | undefined): string[] {
  return (text ?? '').split(/[\s,]+/).filter(Boolean);
}

function toRange(entry: string): string {
  const [, address = '', bits] = /^([^/]+)(?:\/([1-9]\d*))?$/.exec(entry) ?? [];
  const family = isIP(address);
  if (family !== 0 && Number(bits ?? 0) <= (family === 4 ? 32 : 128)) return entry;
  throw new InputError(
    'invalid_option',
    `HEDGESET_TRUSTED_PROXIES holds ${quote(entry)}; give addresses or ranges, such as 127.0.0.1 or 10.0.0.0/8.`,
  );
}

/** "KEY:read", "KEY:write", or a bare key, which may write. The key itself never reaches a message. */
function toKey(entry: string, position: number): ApiKey {
  const [secret, scope = 'write', ...rest] = entry.split(':');
  if (secret !== '' && rest.length === 0 && (scope === 'read' || scope === 'write'))
    return { secret, canWrite: scope === 'write' };
  throw new InputError(
    'invalid_option',
    `Entry ${position + 1} of HEDGESET_API_KEYS is not KEY, KEY:read or KEY:write.`,
  );
}
