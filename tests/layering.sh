#!/usr/bin/env bash
# Fails if an include in src/ points against the layering that docs/architecture.md describes.
set -euo pipefail
cd "$(dirname "$0")/../src"

declare -A uses=(
  [base]="base"
  [equations]="base equations"
  [space]="base equations space"
  [time]="base time"
  [io]="base equations space/grid.h io"
  [problems]="base equations io problems"
  [solver]="base equations space time io problems solver"
  [analysis]="base equations space time io problems solver analysis"
  [main.c]=""
)

status=0
while IFS=: read -r file header; do
  allowed=" ${uses[${file%%/*}]} "
  if [[ $allowed != *" ${header%%/*} "* && $allowed != *" $header "* ]]; then
    echo "src/$file must not include $header" >&2
    status=1
  fi
done < <(grep -r '^#include "' -- * | sed 's/#include "\(.*\)".*/\1/')
exit $status
