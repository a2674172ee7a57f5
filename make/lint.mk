# The linters and the formatter. `make build/lint/src/main.ok` checks one C file.

PYTHON ?= $(shell scripts/setup.sh --python)
C_FILES := $(sort $(SOURCES) src/main.c $(wildcard tests/*.c tests/*/*.c docs/*.c))
HEADERS := $(sort $(wildcard include/*.h src/*/*.h src/*/*/*.h tests/*/*.h))
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(CC) -show)))

.PHONY: lint format

# The object stands for the headers that the file includes.
$(BUILD)/lint/%.ok: %.c $(BUILD)/obj/%.o .clang-tidy
	@mkdir -p $(@D)
	$(call QUIET,LINT,$<)! grep '' $(BUILD)/obj/$*.log
	@clang-tidy --quiet $< -- $(LANGUAGE) $(MPI_INCLUDES) >$@.log 2>&1 || { cat $@.log; false; }
	@touch $@

lint: ## compiler warnings, clang-format, clang-tidy, flake8, mypy, shellcheck and the layering of src/
	@scripts/setup.sh build test plot lint
	@clang-format --dry-run --Werror $(C_FILES) $(HEADERS) make/probe.c
	$(PYTHON) -B -m flake8 scripts tests
	$(PYTHON) -B -m mypy scripts
	shellcheck .ci/run packaging/*.sh scripts/*.sh tests/*.sh
	tests/layering.sh
	+@$(SUBMAKE) $(C_FILES:%.c=$(BUILD)/lint/%.ok)

format: ## apply clang-format
	@clang-format -i $(C_FILES) $(HEADERS) make/probe.c
