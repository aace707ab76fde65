#!/usr/bin/env node
// Loads the bundle with the bytecode that the build cached for it. Another version of Node ignores that, and compiles.
const fs = require('node:fs');
const { Script } = require('node:vm');

const filename = `${__dirname}/../dist/cli.js`;
const cachedData = fs.readFileSync(`${filename}.cache`);
new Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext()((name) =>
  require(name.startsWith('.') ? `${__dirname}/../dist/${name}` : name),
);
