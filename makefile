# `make help` lists the targets. These variables choose a build, and each choice has its own folder under build/:
#
#   ARCH=native|avx2|generic   the processors to build for
#   SANITIZE=1                 AddressSanitizer and UBSan
#   PETSC_BUILD=debug|int64    Debian's other builds of PETSc
#   VECTORIZE=0                the baseline of the benchmark
#
# PETSC_DIR, PETSC_ARCH and SLEPC_DIR select another PETSc; CC, CFLAGS and LDFLAGS work as usual.

ARCH ?= native
PREFIX ?= /usr/local
MPIEXEC ?= mpiexec
ifeq ($(origin CC),default)
CC := mpicc
endif

VERSION := $(shell sed -n 's/^\#define SWMHD_VERSION "\(.*\)"/\1/p' include/swmhd.h)
MAJOR := $(firstword $(subst ., ,$(VERSION)))
space := $() $()
VARIANT := $(strip $(filter-out native,$(ARCH)) $(PETSC_BUILD) $(if $(filter 1,$(SANITIZE)),sanitize) \
  $(if $(filter 0,$(VECTORIZE)),scalar))
BUILD ?= build$(if $(VARIANT),/$(subst $(space),-,$(VARIANT)))

# ---- Dependencies. They are looked up only when used, because `make demo` may have to install them first.

ifneq ($(filter-out debug int64,$(PETSC_BUILD)),)
$(error PETSC_BUILD must be debug or int64)
endif
SEARCH := $(if $(filter debug,$(PETSC_BUILD)),$(wildcard /usr/lib/petscdir/petsc3*/*-real-debug)) \
  $(if $(PETSC_DIR),$(PETSC_DIR)/$(PETSC_ARCH) $(PETSC_DIR)) $(if $(SLEPC_DIR),$(SLEPC_DIR)/$(PETSC_ARCH) $(SLEPC_DIR))
export PKG_CONFIG_PATH := $(subst $(space),,$(SEARCH:%=%/lib/pkgconfig:))$(PKG_CONFIG_PATH)
PKG = PKG_CONFIG_PATH='$(PKG_CONFIG_PATH)' pkg-config
first_found = $(firstword $(foreach name,$1,$(shell $(PKG) --exists $(name) 2>/dev/null && echo $(name))) $(firstword $1))
once = $(eval $1 := $$($2))$($1)

BITS := $(if $(filter int64,$(PETSC_BUILD)),64)
find_petsc = $(call first_found,PETSc$(BITS) petsc$(BITS))
find_slepc = $(call first_found,SLEPc$(BITS) slepc$(BITS))
PETSC = $(call once,PETSC,find_petsc)
SLEPC = $(call once,SLEPC,find_slepc)
# A PETSc that built its own HDF5 keeps it beside itself.
find_hdf5 = $(if $(wildcard $(shell $(PKG) --variable=libdir $(PETSC))/libhdf5.*),,$(call first_found,hdf5-openmpi hdf5-mpich hdf5))
HDF5 = $(call once,HDF5,find_hdf5)
PACKAGES = $(SLEPC) $(PETSC) $(HDF5) netcdf fftw3 lapack muparser jansson zlib
find_includes = $(patsubst -I%,-isystem %,$(shell $(PKG) --cflags-only-I $(PACKAGES) 2>/dev/null))
find_libraries = $(patsubst -L%,-Wl$(comma)-rpath$(comma)%,$(shell $(PKG) --libs-only-L $(SLEPC) $(PETSC) 2>/dev/null)) \
  $(shell $(PKG) --libs $(PACKAGES) 2>/dev/null) -lhdf5_hl -lhdf5 -lm
comma := ,
INCLUDES = $(call once,INCLUDES,find_includes)
LIBRARIES = $(call once,LIBRARIES,find_libraries)
PYTHON ?= $(shell scripts/setup.sh --python)

# ---- Flags. Never -ffast-math: it removes the checks for NaN.

X86 := $(filter x86_64,$(shell uname -m))
TARGET_native := $(if $(X86),-march=native -mprefer-vector-width=512,-mcpu=native)
TARGET_avx2 := -march=x86-64-v3
TARGET_generic := $(if $(X86),-march=x86-64)
ifeq ($(filter native avx2 generic,$(ARCH)),)
$(error ARCH must be native, avx2 or generic)
endif
OPTIMISE := -O3 $(TARGET_$(ARCH)) -fno-math-errno -fno-trapping-math -ffp-contract=fast \
  $(if $(filter 0,$(VECTORIZE)),-fno-tree-vectorize -DSWMHD_SCALAR -Wno-unknown-pragmas,-fopenmp-simd)
ifeq ($(SANITIZE),1)
OPTIMISE += -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
endif
WARNINGS := -Wall -Wextra -Wshadow -Wno-unused-parameter
LANGUAGE = -std=gnu11 -Iinclude -Isrc $(INCLUDES)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(OPTIMISE) -g1 -fPIC -fvisibility=hidden $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(filter -fsanitize=%,$(OPTIMISE)) $(LDFLAGS)

# ---- The library and the program

SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/obj/%.o)
LIBRARY := $(BUILD)/libswmhd.so
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc 2>/dev/null || echo 2))
SUBMAKE = $(MAKE) --no-print-directory $(JOBS)
QUIET = $(if $(V),,@echo "  $1 $2";)

.PHONY: all programs test-programs help demo test paper integrators gallery bench lint format install clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: ## build build/swmhd and the library; installs no packages
	@scripts/setup.sh --check build
	@$(SUBMAKE) programs

programs: $(BUILD)/swmhd $(LIBRARY)
	@:

# Changes, and so rebuilds everything, when the flags do.
$(BUILD)/flags: FORCE
	@mkdir -p $(@D)
	@echo '$(COMPILE) $(LINK) $(LIBRARIES)' | cmp -s - $@ || echo '$(COMPILE) $(LINK) $(LIBRARIES)' >$@

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call QUIET,CC,$<)$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/swmhd: $(BUILD)/obj/src/main.o $(OBJECTS)
	$(call QUIET,LD,$@)$(LINK) $^ $(LIBRARIES) -o $@

$(LIBRARY): $(OBJECTS)
	$(call QUIET,LD,$@)$(LINK) -shared -Wl,-soname,libswmhd.so.$(MAJOR) $^ $(LIBRARIES) -o $@.$(MAJOR)
	@ln -sf libswmhd.so.$(MAJOR) $@

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)

ROOT = $(DESTDIR)$(abspath $(PREFIX))
install: all ## install the program, swmhd-plot, the library and its header under PREFIX (and DESTDIR)
	install -d "$(ROOT)/bin" "$(ROOT)/include" "$(ROOT)/lib/pkgconfig" "$(ROOT)/share/swmhd/options"
	install -m 755 $(BUILD)/swmhd "$(ROOT)/bin/swmhd"
	install -m 755 scripts/plot.py "$(ROOT)/bin/swmhd-plot"
	install -m 644 include/swmhd.h "$(ROOT)/include"
	install -m 755 $(LIBRARY).$(MAJOR) "$(ROOT)/lib"
	ln -sf libswmhd.so.$(MAJOR) "$(ROOT)/lib/libswmhd.so"
	cp -R options/. "$(ROOT)/share/swmhd/options"
	@printf '%s\n' 'prefix=$(abspath $(PREFIX))' '' 'Name: swmhd' 'Version: $(VERSION)' \
	  'Description: Entropy stable schemes for shallow water magnetohydrodynamics' \
	  'Cflags: -I$${prefix}/include $(shell $(PKG) --cflags-only-I $(SLEPC) $(PETSC))' \
	  'Libs: -L$${prefix}/lib -Wl,-rpath,$${prefix}/lib -lswmhd $(filter -Wl%,$(LIBRARIES)) $(shell $(PKG) --libs $(SLEPC) $(PETSC)) -lm' \
	  >"$(ROOT)/lib/pkgconfig/swmhd.pc"

# ---- Tests

TESTS := $(patsubst tests/%.c,$(BUILD)/tests/%,$(sort $(wildcard tests/test_*.c)))
SUPPORT := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/support/*.c))

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(SUPPORT) $(OBJECTS)
	@mkdir -p $(@D)
	$(call QUIET,LD,$@)$(LINK) $^ $(LIBRARIES) $(shell $(PKG) --libs cmocka) -o $@

test-programs: programs $(TESTS)
	@:

test: ## install what is missing, build, and run every test
	@scripts/setup.sh build test plot $(PETSC_BUILD)
	@$(SUBMAKE) test-programs
	@MPIEXEC='$(MPIEXEC)' LINK='$(LINK)' tests/run.sh $(BUILD) $(if $(ONLY),$(ONLY:%=$(BUILD)/tests/test_%),$(TESTS))

# ---- Studies. ARGS goes to the script; ARGS=--help lists what it takes.

STUDY = MPIEXEC='$(MPIEXEC)' $$(scripts/setup.sh --python) -B scripts/$@.py --program $(BUILD)/swmhd --out $(BUILD)/$@ $(ARGS)

demo: ## install what is missing, build, and draw the Riemann problem and the rotor
paper: ## reproduce the paper's tables and figures, and compare them with the printed ones
integrators: ## compare time integrators
gallery: ## draw the pictures of the manual's gallery
demo paper integrators gallery:
	@scripts/setup.sh build plot
	@$(SUBMAKE) programs
	@$(STUDY)

$(BUILD)/waxpy: $(BUILD)/obj/tests/bench/waxpy.o
	$(call QUIET,LD,$@)$(LINK) $^ $(LIBRARIES) -o $@

bench: ## measure speed and memory against baselines from the same run
	@scripts/setup.sh build plot
	@$(SUBMAKE) programs $(BUILD)/waxpy
	@$(SUBMAKE) VECTORIZE=0 BUILD=$(BUILD)/scalar $(BUILD)/scalar/swmhd
	@$(STUDY)

# ---- Upkeep

C_FILES := $(sort $(SOURCES) src/main.c $(wildcard tests/*.c tests/*/*.c docs/*.c))
HEADERS := $(sort $(wildcard include/*.h src/*/*.h tests/*/*.h))

$(BUILD)/lint/%.ok: %.c $(HEADERS) .clang-tidy
	@mkdir -p $(@D)
	$(call QUIET,LINT,$<)$(COMPILE) -Werror -c $< -o $(@:.ok=.o)
	@clang-tidy --quiet $< -- $(LANGUAGE) $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(CC) -show))) >$@.log 2>&1 || { cat $@.log; false; }
	@touch $@

lint: ## compiler warnings, clang-format, clang-tidy, flake8, mypy, shellcheck and the layering of src/
	@scripts/setup.sh build test plot lint
	@clang-format --dry-run --Werror $(C_FILES) $(HEADERS)
	$(PYTHON) -B -m flake8 scripts tests
	$(PYTHON) -B -m mypy scripts
	shellcheck .ci/run scripts/*.sh tests/*.sh
	tests/layering.sh
	@$(SUBMAKE) $(C_FILES:%.c=$(BUILD)/lint/%.ok)

format: ## apply clang-format
	@clang-format -i $(C_FILES) $(HEADERS)

clean: ## remove build/
	rm -rf build

help: ## list the targets
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/make \1\t\2/p' makefile | expand -t 18
