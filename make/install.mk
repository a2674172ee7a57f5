# Installation and the Debian package.

PREFIX ?= /usr/local
# Through the environment, these reach the script whatever characters they hold.
export PREFIX DESTDIR
PACKAGE_ARCH := $(if $(filter file,$(origin ARCH)),$(if $(X86),avx2,generic),$(ARCH))

.PHONY: install deb deb-of-this-build

# Open MPI is told not to look for a daemon, which a machine that only builds may lack.
$(BUILD)/swmhd.1: $(BUILD)/swmhd packaging/man.awk
	$(call QUIET,MAN,$@)OMPI_MCA_ess_singleton_isolated=1 $< -help intro >$@.txt
	@awk -v version=$(VERSION) -f packaging/man.awk $@.txt >$@

# Some clusters build on nodes that cannot run the program, and that must not stop the rest.
install: all ## install the program, the scripts, the library and the manual under PREFIX (and DESTDIR)
	+@$(SUBMAKE) -s $(BUILD)/swmhd.1 || echo "swmhd does not run on this machine, so there will be no man page." >&2
	@VERSION=$(VERSION) CLIENT_CFLAGS='$(shell $(PKG) --cflags-only-I $(SOLVERS))' \
	  CLIENT_LIBS='$(RPATH) $(shell $(PKG) --libs $(SOLVERS)) -lm' packaging/install.sh $(BUILD) $(notdir $(LIBRARY)) $(SONAME)

# Packaged libraries are found without a run path, and Debian's would lead into the packages for developers.
deb: ## install what is missing, and build a Debian package in build/, for AVX2 unless ARCH is given
	@scripts/setup.sh build deb $(PETSC_BUILD)
	+@$(SUBMAKE) deb-of-this-build ARCH=$(PACKAGE_ARCH) BUILD=$(BUILD)/deb $(if $(PETSC_DIR),,RPATH=)

deb-of-this-build: $(BUILD)/swmhd.1 $(LIBRARY)
	@rm -rf $(BUILD)/debian
	@$(MAKE) -s install PREFIX=/usr DESTDIR=$(BUILD)/debian/swmhd >/dev/null
	@packaging/deb.sh $(BUILD) $(VERSION) $(ARCH) build
