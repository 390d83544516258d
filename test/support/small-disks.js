// Preloaded into a server. While the file FOLDER.size exists, FOLDER seems to be a disk of that many bytes.
const fs = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');

const { statfsSync } = fs;
fs.statfsSync = (folder) => {
  if (!fs.existsSync(`${folder}.size`)) return statfsSync(folder);
  const size = Number(fs.readFileSync(`${folder}.size`, 'utf8'));
  const used = fs.readdirSync(folder).map((name) => fs.statSync(join(folder, name)).size);
  return { bsize: 1, blocks: size, bavail: Math.max(0, size - used.reduce((a, b) => a + b, 0)) };
};
