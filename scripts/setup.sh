#!/usr/bin/env bash
# Makes sure that the tools and libraries of some groups are present.
#
#   setup.sh GROUP...           on Debian, install the missing ones with apt; elsewhere, name them
#   setup.sh --check GROUP...   only name them
#   setup.sh --python           print the Python to run the scripts with
#
# The groups are build, test, plot, lint, and debug and int64 for Debian's other builds of PETSc.
set -euo pipefail

# The first python3 on the PATH may not see the system's modules.
python() {
  for candidate in ${PYTHON:-python3 /usr/bin/python3}; do
    if "$candidate" -c 'import importlib.util as u, sys
sys.exit(not all(u.find_spec(m) for m in ("numpy", "matplotlib", "h5py")))' 2>/dev/null; then
      echo "$candidate"
      return
    fi
  done
  echo "${PYTHON:-/usr/bin/python3}"
}

program() { command -v "$1" >/dev/null; }
module() { "$interpreter" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$1'))" 2>/dev/null; }
library() {
  for name in "$@"; do
    if pkg-config --exists "$name" 2>/dev/null; then return 0; fi
  done
  return 1
}
petsc_has_hdf5() { compgen -G "$(pkg-config --variable=libdir PETSc 2>/dev/null)/libhdf5.*" >/dev/null; }

# need DESCRIPTION DEBIAN_PACKAGE TEST...
need() {
  if ! "${@:3}"; then
    descriptions+=("$1")
    packages+=("$2")
  fi
}

find_missing() {
  descriptions=()
  packages=()
  for group in "$@"; do
    case $group in
    build)
      need "a C compiler" gcc program cc
      need pkg-config pkg-config program pkg-config
      need MPI libopenmpi-dev program "${CC:-mpicc}"
      need "PETSc 3.18 or later, real" libpetsc-real-dev library PETSc petsc
      need SLEPc libslepc-real-dev library SLEPc slepc
      petsc_has_hdf5 || need "parallel HDF5" libhdf5-openmpi-dev library hdf5-openmpi hdf5-mpich ${PETSC_DIR:+hdf5}
      need NetCDF libnetcdf-dev library netcdf
      need FFTW libfftw3-dev library fftw3
      need LAPACK liblapack-dev library lapack
      need muParser libmuparser-dev library muparser
      need Jansson libjansson-dev library jansson
      need zlib zlib1g-dev library zlib
      ;;
    test)
      need cmocka libcmocka-dev library cmocka
      need mpiexec openmpi-bin program mpiexec
      ;;
    plot)
      interpreter=$(python)
      for name in numpy matplotlib h5py; do need "Python's $name" "python3-$name" module "$name"; done
      ;;
    lint)
      interpreter=$(python)
      for name in clang-format clang-tidy shellcheck; do need "$name" "$name" program "$name"; done
      for name in flake8 mypy; do need "Python's $name" "python3-$name" module "$name"; done
      ;;
    debug) need "a debug build of PETSc" libpetsc-real3.18-dbg test -d "/usr/lib/petscdir/petsc3.18/$(uname -m)-linux-gnu-real-debug" ;;
    int64) need "PETSc and SLEPc with 64-bit indices" libslepc64-real-dev library SLEPc64 ;;
    *)
      echo "setup.sh: unknown group $group" >&2
      exit 2
      ;;
    esac
  done
}

give_up() {
  echo "swmhd needs these, and cannot find them:" >&2
  printf '  %s\n' "${descriptions[@]}" >&2
  echo "On Debian or Ubuntu: apt-get install ${packages[*]}" >&2
  echo "For a PETSc of your own, set PETSC_DIR, PETSC_ARCH and SLEPC_DIR." >&2
  exit 1
}

install=true
case ${1:-} in
--python)
  python
  exit
  ;;
--check)
  install=false
  shift
  ;;
esac

find_missing "$@"
[ ${#packages[@]} -gt 0 ] || exit 0
if ! $install || ! program apt-get; then give_up; fi

as_root=()
if [ "$(id -u)" -ne 0 ]; then
  program sudo || give_up
  as_root=(sudo)
fi
echo "Installing missing packages with apt: ${packages[*]}"
"${as_root[@]}" apt-get update -qq || echo "apt-get update failed; trying with the lists that there are" >&2
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null || give_up
find_missing "$@"
[ ${#packages[@]} -eq 0 ] || give_up
