#!/usr/bin/env bash
# Fails if an include in src/ points against the layering that docs/architecture.md describes.
set -euo pipefail
cd "$(dirname "$0")/../src"

declare -A uses=(
  [base]="base"
  [equations]="base equations"
  [formulas]="base formulas options"
  [options]="base equations formulas options"
  [grid]="base equations grid"
  [space]="base equations formulas options grid space"
  [time]="base time"
  [files]="base equations grid files"
  [problems]="base equations formulas options grid files problems"
  [solver]="base equations formulas options grid space time files problems solver"
  [analysis]="base equations formulas options grid space time files problems solver analysis"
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
