// Draws docs/preview.svg from what gmap really prints on a terminal.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { root } from './bundle.mjs';

const COMMANDS = ["gmap -n 'src/**/*.c' 'lib/#1#2.cpp'", "gmap 'src/**/*.c' 'lib/#1#2.cpp'", 'gmap --undo'];
const COLOURS = { 0: '#e6edf3', 1: '#79c0ff', 2: '#8b949e', 31: '#ff7b72', 32: '#7ee787', 33: '#e3b341' };
const [LINE, COLUMN, MARGIN] = [20, 8.5, 16];

const work = fs.mkdtempSync(`${os.tmpdir()}/gmap-picture-`);
fs.cpSync(`${root}fixtures/demo`, `${work}/demo`, { recursive: true });
fs.symlinkSync(`${root}bin/gmap.js`, `${work}/gmap`);
const env = { PATH: `${work}:${process.env.PATH}`, TERM: 'xterm', GMAP_STATE_DIR: `${work}/state` };
const lines = COMMANDS.flatMap((command) => {
  const screen = execFileSync('script', ['-qec', command, '/dev/null'], { cwd: `${work}/demo`, env, encoding: 'utf8' });
  return [`\x1b[1m$ ${command}`, ...screen.trimEnd().split('\r\n')];
});
fs.rmSync(work, { recursive: true });

const pieces = lines.map((line) => `0m${line}`.split('\x1b[').map((piece) => /^(\d+)m(.*)/.exec(piece).slice(1)));
const xml = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const rows = pieces.map((row, index) => {
  const spans = row
    .filter(([, text]) => text)
    .map(([code, text]) => `<tspan fill="${COLOURS[code]}">${xml(text)}</tspan>`);
  return `<text x="${MARGIN}" y="${MARGIN + LINE * (index + 0.7)}" xml:space="preserve">${spans.join('')}</text>`;
});
const columns = Math.max(...pieces.map((row) => row.map(([, text]) => text).join('').length));
const size = `width="${Math.ceil(2 * MARGIN + COLUMN * columns)}" height="${2 * MARGIN + LINE * lines.length}"`;
const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="14">`;
fs.writeFileSync(
  `${root}docs/preview.svg`,
  [svg, `<rect ${size} rx="8" fill="#0d1117"/>`, ...rows, '</svg>\n'].join('\n'),
);
