#!/bin/sh
# Installs bmstream outside the checkout, from a release archive and from a clone
# of the last commit, and has each copy solve and verify a file. Then runs the first
# program of docs/go.md in a module of its own.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

printf 'src,dst,weight\nann,bob,3\nbob,cy,4\ncy,di,3\n' >edges.csv
printf 'src,dst,weight,count\nann,bob,3,1\ncy,di,3,1\n' | sort >want.txt

solve() {
	"$1" --version
	"$1" run edges.csv --out pairs.csv --certificate pairs.cert
	"$1" verify edges.csv --matching pairs.csv --certificate pairs.cert
	sort pairs.csv | diff want.txt -
	rm pairs.csv pairs.cert
}

# The archives for other systems are not run, so they need no optimising.
GOFLAGS="'-gcflags=all=-N -l -dwarf=false'" "$root/scripts/release.sh" v0.0.0-check dist darwin/arm64 windows/amd64
"$root/scripts/release.sh" v0.0.0-check dist "$(go env GOOS)/$(go env GOARCH)"
(cd dist && sha256sum --check --quiet SHA256SUMS)
name=bmstream_v0.0.0-check_$(go env GOOS)_$(go env GOARCH)
tar -xzf "dist/$name.tar.gz"
[ "$("$name/bmstream" --version)" = "bmstream v0.0.0-check" ]
solve "$name/bmstream"
for module in $(go version -m "$name/bmstream" | awk '$1 == "dep" { print $2 "@" $3 }'); do
	grep -qF "= $module: " "$name/THIRD_PARTY_NOTICES.txt" || {
		echo "the notices lack $module"
		exit 1
	}
done

git clone --quiet "file://$root" clone
(cd clone && GOBIN=$work/bin go install ./cmd/bmstream)
solve bin/bmstream

mkdir program
cd program
awk '/^```/ && inside { exit } inside { print } /^```go$/ { inside = 1 }' ../clone/docs/go.md >main.go
go mod init example.com/program
go mod edit -require github.com/bmstream/bmstream@v0.0.0 -replace github.com/bmstream/bmstream=../clone
go mod tidy
go run . >printed.txt
sed -n 's|.*// prints ||p' main.go | diff - printed.txt
