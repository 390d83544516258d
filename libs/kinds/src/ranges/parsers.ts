import { assetScript, keepOnceLoaded } from '@hedgeset/assets';

export interface Parser<Script> {
  readonly load: () => Promise<void>;
  readonly loaded: () => Script;
}

/** A script of dist/assets, which only the spaces that read with it load. */
export function parser<Script>(name: string): Parser<Script> {
  let script: Script | undefined;
  return {
    load: keepOnceLoaded(async () => {
      script = (await assetScript(name)) as Script;
    }),
    loaded() {
      if (script === undefined) throw new Error(`A row was read before ${name} was loaded.`);
      return script;
    },
  };
}
