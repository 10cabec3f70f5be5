#!/bin/sh
# Builds, lints and tests cmd/bmstream-beam, which is a module of its own.
# The argument is the golangci-lint to use. The tests need Linux, and root or
# user namespaces; with CI set they fail without those instead of skipping.
set -eu
cd "$(dirname "$0")/../cmd/bmstream-beam"

go mod tidy -diff
go build -o /dev/null .
"${1:-golangci-lint}" run ./...
CI=true go test -count=1 -vet=off ./... # The linter has run vet.
