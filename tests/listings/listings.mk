# make check-listings LISTINGS=DIR compares what objlift shows with the Multics listings under DIR.
.PHONY: check-listings
check-listings: $(BUILD)/objlift
	$(if $(LISTINGS),,$(error give the folder of listings as LISTINGS=DIR; see docs/gdb.md))
	python3 tests/listings/compare.py $(BUILD)/objlift "$(LISTINGS)"
	python3 tests/listings/procedures.py $(BUILD)/objlift '$(CORPUS)' "$(LISTINGS)"
	python3 tests/listings/procedures.py $(BUILD)/objlift '$(CORPUS)' "$(LISTINGS)" --join
	python3 tests/listings/join.py $(BUILD)/objlift '$(CORPUS)' "$(LISTINGS)"
	python3 tests/listings/uses.py $(BUILD)/objlift '$(CORPUS)' "$(LISTINGS)"
