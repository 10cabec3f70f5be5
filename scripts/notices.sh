#!/bin/sh
# Prints the licences and notices of Go and of each module that is linked into
# bmstream for the current GOOS and GOARCH. It fails if a module has no licence.
set -eu
cd "$(dirname "$0")/.."

# show TITLE FOLDER prints the legal files of one folder.
show() {
	find "$2/" -maxdepth 1 -type f ! -name '*.go' \
		\( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \) | LC_ALL=C sort |
		while read -r file; do
			printf '\n======== %s: %s ========\n\n' "$1" "${file##*/}"
			cat "$file"
		done
}

# require is show for a folder that must have such files.
require() {
	show "$@" | grep '' || {
		echo "$1 has no licence in $2" >&2
		exit 1
	}
}

linked=$(go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}|{{.Dir}}|{{$.Dir}}{{end}}{{end}}' ./cmd/bmstream)

echo "bmstream contains the following software of others."
require "Go $(go env GOVERSION)" "$(go env GOROOT)"

# A package, or a folder above it, may have a licence of its own.
echo "$linked" | while IFS='|' read -r module root folder; do
	while [ "${#folder}" -ge "${#root}" ]; do
		echo "$module|$root|${folder#"$root"}"
		folder=${folder%/*}
	done
done | LC_ALL=C sort -u | while IFS='|' read -r module root inner; do
	if [ -z "$inner" ]; then
		require "$module" "$root"
	else
		show "$module$inner" "$root$inner"
	fi
done
