// Preloaded into a server: reports each time its event loop parses or writes JSON that holds a mark.
if (require('node:worker_threads').isMainThread) {
  const { parse, stringify } = JSON;
  const watched = (text) => {
    const mark = /watched-[a-z]+/.exec(text);
    if (mark) console.log(`on the event loop: ${mark[0]}`);
    return text;
  };
  JSON.parse = (text, ...rest) => parse(watched(text), ...rest);
  JSON.stringify = (...args) => watched(stringify(...args));
}
