# The parts of the gdb script, each after those that it uses. They are joined into one file, which
# needs no imports of one part from another, and takes a future import only at its top.
GDB_PARTS := $(patsubst %,writers/gdb/%.py, \
	datum numbers strings ordinals lifted addresses arrays printers instructions register)

$(BUILD)/joined.py: $(GDB_PARTS)
	@mkdir -p $(@D)
	@awk 'FNR == 1 && NR > 1 { print "\n" } /^from __future__/ && NR > FNR { next } \
		/^from \./ { own = 1 } own { own = /,$$/; next } 1' $^ > $@

$(BUILD)/writers/gdb/script.o: $(BUILD)/joined.py
SOURCE_FLAGS += -DJOINED_SCRIPT='"$(BUILD)/joined.py"'

$(BUILD)/objlift_gdb.py: $(BUILD)/objlift
	$< gdb --print-script > $@

# The types of gdb's module come from python3-typeshed. The joined file shows any clash of names.
.PHONY: lint-gdb-script
lint-python: lint-gdb-script
lint-gdb-script: $(BUILD)/objlift_gdb.py
	mypy --strict --cache-dir $(BUILD)/mypy --explicit-package-bases $(GDB_PARTS) $<
