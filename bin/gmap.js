#!/usr/bin/env node
// Loads the bundle with the bytecode that the build cached for it. Another version of Node ignores that, and compiles.
const fs = require('node:fs');
const { Script } = require('node:vm');

const dist = `${__dirname}/../dist`;
const filename = `${dist}/cli.js`;
const cachedData = fs.readFileSync(`${filename}.cache`);
const start = new Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext();
start((name) => require(name.startsWith('.') ? `${dist}/${name}` : name), dist);
