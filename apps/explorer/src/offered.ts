/** What the service's own tables allow. It writes this into the page. */
export const OFFERED = JSON.parse(document.getElementById('offered')!.textContent) as {
  readonly epsilons: readonly number[];
  readonly menus: Readonly<Record<string, readonly string[] | undefined>>;
};
