#!/usr/bin/env bash
# run.sh BUILD TEST...: runs test programs, each in an empty folder. `make test` calls this.
#
# Each runs on every number of ranks in $RANKS. Those named test_program_* start swmhd themselves, so they run once.
set -uo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
build=$(cd "$1" && pwd)
shift

export ROOT=$root PATH=$build:$PATH MPIEXEC=${MPIEXEC:-mpiexec} PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1
PYTHON=$("$root/scripts/setup.sh" --python)
export PYTHON
# Open MPI: allow root and more ranks than cores, and skip the search for a daemon and a network.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_mpi_yield_when_idle=1
export OMPI_MCA_odls_base_sigkill_timeout=0
# Open MPI leaks by design; a test checks PETSc's own count of our allocations instead.
export ASAN_OPTIONS=detect_leaks=0:exitcode=99 UBSAN_OPTIONS=print_stacktrace=1:exitcode=99

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export OMPI_MCA_orte_tmpdir_base=$scratch # other runs on the machine may remove a shared session folder
failures=0

# run NAME RANKS
run() {
  local folder=$scratch/$1.$2 launcher=() started=$SECONDS
  mkdir "$folder" && ln -s "$root/options" "$root/tests/data" "$folder"
  [ "$2" -eq 1 ] || read -ra launcher <<<"$MPIEXEC -n $2"
  if (cd "$folder" && timeout "${TIMEOUT:-600}" "${launcher[@]}" "$build/tests/$1") </dev/null >"$folder.log" 2>&1; then
    printf 'ok      %-24s on %d rank(s): %2d tests in %d s\n' "$1" "$2" "$(grep -c '\[ *OK \]' "$folder.log")" \
      $((SECONDS - started))
  else
    cat "$folder.log"
    printf 'FAILED  %-24s on %d rank(s)\n' "$1" "$2"
    failures=$((failures + 1))
  fi
}

for path in "$@"; do
  name=$(basename "$path")
  case $name in
  test_program_*) run "$name" 1 ;;
  *) for ranks in ${RANKS:-1 2 3}; do run "$name" "$ranks"; done ;;
  esac
done

if [ "$failures" -ne 0 ]; then
  echo "$failures run(s) failed."
  exit 1
fi
echo "All tests passed."
