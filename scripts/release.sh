#!/bin/sh
# Builds static archives, with the notices of all that is linked in, and their checksums.
#
#   scripts/release.sh VERSION [FOLDER [OS/ARCH...]]
#
# The folder defaults to dist. It needs Go, tar and zip.
set -eu

version=${1:?usage: scripts/release.sh VERSION [FOLDER [OS/ARCH...]]}
mkdir -p "${2:-dist}"
dist=$(cd "${2:-dist}" && pwd)
shift $(($# < 2 ? $# : 2))
[ $# -gt 0 ] || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

cd "$(dirname "$0")/.."
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

for target; do
	os=${target%/*} arch=${target#*/}
	name=bmstream_${version}_${os}_$arch
	mkdir "$stage/$name"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -o "$stage/$name/" \
		-ldflags "-s -w -X github.com/bmstream/bmstream/cmd/internal/command.releaseVersion=$version" ./cmd/bmstream
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch scripts/notices.sh >"$stage/$name/THIRD_PARTY_NOTICES.txt"
	cp -R README.md docs "$stage/$name"
	if [ "$os" = windows ]; then
		rm -f "$dist/$name.zip"
		(cd "$stage" && zip -qr "$dist/$name.zip" "$name")
	else
		tar -C "$stage" -czf "$dist/$name.tar.gz" "$name"
	fi
done

cd "$dist"
if command -v sha256sum >/dev/null; then
	sha256sum bmstream_"$version"_* >SHA256SUMS
else
	shasum -a 256 bmstream_"$version"_* >SHA256SUMS
fi
cat SHA256SUMS
