#!/usr/bin/env bash
# Installs gmap in each way that it ships, outside the checkout, and uses what only a complete install can do.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
export GMAP_STATE_DIR=$work/state

# The arguments are the command that runs gmap.
try_command() {
  local command=("$@")
  gmap() { "${command[@]}" "$@"; }
  cd "$(mktemp -d "$work/tree.XXXXXX")"
  cp "$root"/fixtures/media/{beach.jpg,first.mp3} .
  mkdir in && (cd in && seq 6000 | split -l 1 -a 3 && seq 1500000 >large && : >skip)

  gmap --help | grep -F 'Examples:' >/dev/null
  if command -v strace >/dev/null && strace -o /dev/null true 2>/dev/null; then
    # Without working threads the result would be right all the same, so count those that write.
    strace -f -o ../trace -e trace=pwrite64 "${command[@]}" -q -j 2 -z 'in/x*' 'threaded/#1'
    [[ $(cut -d ' ' -f 1 ../trace | sort | uniq -c | awk '$1 > 50' | wc -l) == 2 ]]
  fi
  gmap -q -z --exclude 'sk*' 'in/*' 'out/#1.gz'
  gzip -dc out/large.gz | cmp - in/large
  [[ ! -e out/skip.gz ]]
  gmap -q '*.jpg' '#{exif.date}-#{exif.Model|slug}.jpg'
  [[ -z $(gmap -q '*.mp3' '#{tag.title|kebab}.mp3' 2>&1) ]]
  printf 'from;to\r\nopening.mp3;\xe9.mp3\r\n' | gmap -q --map -
  echo '{"é.mp3": "a.mp3"}' | gmap -q --map -
  echo "'a.*' 'b.#1'" | gmap -q --rules -
  [[ -f 2021-07-04-zoom-70-200.jpg && -f b.mp3 ]]
  gmap -q --undo
  [[ -f a.mp3 && $(gmap --froce 2>&1 || true) == *--force* ]]
}

# Installs from a tarball or a URL into a new project.
try_package() {
  cd "$(mktemp -d "$work/project.XXXXXX")"
  echo '{}' >package.json
  npm install --silent --no-audit --no-fund "$1"
  [[ $(ls node_modules) == gmap-cli && ! -e node_modules/gmap-cli/src ]]
  [[ ! -e $root/dist/vendor/koffi.node ]] || cmp "$root/dist/vendor/koffi.node" node_modules/gmap-cli/dist/vendor/koffi.node
  cat >use.mts <<'EOF'
import { execute, GmapError, globmap, type Plan, plan, undo } from 'gmap-cli';
const pairs: [string, string][] = globmap('use.m*', 'x.#1', { exclude: '*.mjs' });
const planned: Plan = await plan('use.mts', '*.gz', { action: 'gzip' });
const { run } = await execute(planned, { onProgress: ({ done }) => done.toFixed() });
await undo(run);
const refusal = await undo(run).catch((error: unknown) => error instanceof GmapError && error.code);
if (pairs.join() !== 'use.mts,x.ts' || refusal !== 'no-run') throw new Error('wrong result');
// @ts-expect-error The types are real.
export const wrong = () => plan('a', 'b', { action: 'shred' });
EOF
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.mts
  node use.mjs
  node -e "require('gmap-cli').globmap('*', '*.x')"
  try_command "$PWD/node_modules/.bin/gmap"
}

cd "$root"
try_package "$work/$(npm pack --silent --pack-destination "$work")"
echo 'The tarball works.'
try_package "git+file://$root"
echo 'The git install works.'

make --silent -C "$root" install PREFIX="$work/prefix" >/dev/null
try_command "$work/prefix/bin/gmap"
echo 'make install works.'

mkdir "$work/alone" "$work/home" && cp "$root/build/gmap" "$work/alone" && chmod a-w "$work/home"
try_command env -i PATH="$work/alone" HOME="$work/home" GMAP_STATE_DIR="$GMAP_STATE_DIR" gmap
[[ -z $(ls -A "$work/home") ]]
echo 'The binary works.'
