#!/bin/sh
# Fails if the Go API breaks a program that was written against a release.
#
#   scripts/check-api.sh [COMMIT...]
#
# The commits default to the releases that the benchmark lists, and must be in this clone.
set -eu
cd "$(dirname "$0")/.."

listed=bench/internal/suite/release.go
releases=${*:-$(sed -n 's/.*{commit: "\([0-9a-f]*\)".*/\1/p' "$listed")}
: "${releases:?$listed names no commit}"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOBIN=$work go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f
module=$(go list -m)

for release in $releases; do
	git cat-file -e "$release^{commit}" 2>/dev/null || git fetch --quiet --unshallow
	git archive --prefix "$release/" --output "$work/release.tar" "$release"
	tar -xf "$work/release.tar" -C "$work"
	(cd "$work/$release" && "$work/apidiff" -m -w "$work/release.api" "$module")

	# apidiff exits with 0 whatever it finds, and names each internal package that it skips.
	"$work/apidiff" -m -incompatible "$work/release.api" "$module" >"$work/breaks" 2>"$work/log" || {
		cat "$work/log"
		exit 1
	}
	if [ -s "$work/breaks" ]; then
		echo "These changes break programs written against $release:"
		cat "$work/breaks"
		exit 1
	fi
	echo "The API of $release remains."
done
