#!/usr/bin/env bash
# Previews and runs a rename, a copy and a gzip on a temporary copy of the demo files, then undoes all three.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R "$root/fixtures/demo" "$work/demo"
cd "$work/demo"
export GMAP_STATE_DIR=$work/state

gmap() { "$root/bin/gmap.js" "$@"; }
show() {
  printf '\n$ %s\n' "$1"
  eval "$1"
}

for mapping in "'src/**/*.c' 'src/#1#2.cpp'" "-c 'src/**' 'backup/#1'" "-z 'logs/day*.log' 'archive/#{1|pad:2}.log.gz'"; do
  show "gmap -n $mapping"
  show "gmap $mapping"
done
show 'find . -type f | sort'
for _ in 1 2 3; do show 'gmap --undo'; done
diff -r "$root/fixtures/demo" .
printf '\nThe copy is as it was at the start.\n'
