// Preloaded into a server: reports each time its event loop parses or writes JSON that holds a mark.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  const { parse, stringify } = JSON;
  const watched = (text) => {
    const mark = /watched-[a-z]+/.exec(text);
    if (mark) process.stdout.write(`on the event loop: ${mark[0]}\n`);
    return text;
  };
  JSON.parse = (text, ...rest) => parse(watched(text), ...rest);
  JSON.stringify = (...args) => watched(stringify(...args));
}
