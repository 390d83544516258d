/** Keeps what was built from an object that never changes, for as long as that object lives. */
export function oncePer<Source extends object, Built>(
  build: (source: Source) => Built,
): (source: Source) => Built {
  const built = new WeakMap<Source, Built>();
  return (source) => {
    if (!built.has(source)) built.set(source, build(source));
    return built.get(source)!;
  };
}
