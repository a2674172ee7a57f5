# `make help` lists the targets. These variables choose a build, and each choice has its own folder under build/:
#
#   ARCH=native|avx2|generic   the processors to build for
#   COMPILER=clang             the compiler behind mpicc
#   SANITIZE=1                 AddressSanitizer, LeakSanitizer and UBSan
#   PETSC_BUILD=debug|int64    Debian's other builds of PETSc
#   VECTORIZE=0                the baseline of the benchmark
#
# PETSC_DIR, PETSC_ARCH and SLEPC_DIR select another PETSc, and BUILD another folder. CC, CFLAGS and LDFLAGS work as usual.
#
# All of this keeps to GNU make 3.81, which is the one that macOS has.

ARCH ?= native
MPIEXEC ?= mpiexec
# Only the command line may set this: clusters' modules put names that are no commands into the environment.
COMPILER :=

space := $() $()
comma := ,
VERSION := $(shell sed -n 's/^.define SWMHD_VERSION "\(.*\)"/\1/p' include/swmhd.h)
VARIANT := $(strip $(filter-out native,$(ARCH)) $(notdir $(COMPILER)) $(PETSC_BUILD) \
  $(if $(filter 1,$(SANITIZE)),sanitize) $(if $(filter 0,$(VECTORIZE)),scalar))
BUILD ?= build$(if $(VARIANT),/$(subst $(space),-,$(VARIANT)))

CORES = $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
SUBMAKE = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(CORES))
QUIET = $(if $(V),,@echo "  $1 $2";)

.PHONY: all clean help
.SECONDARY:
.DELETE_ON_ERROR:

all: ## build build/swmhd and the library; installs no packages
	@scripts/setup.sh --check build
	+@$(SUBMAKE) programs

include make/libraries.mk make/compile.mk make/tests.mk make/studies.mk make/install.mk make/lint.mk

clean: ## remove build/
	rm -rf build

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "make %-13s%s\n", $$1, $$2 }' makefile make/*.mk
