# `make test-threads` runs the tests of threads, pipes and signals on a build with ThreadSanitizer.

TEST_PACKAGES += jq libxml2-utils time
THREAD_FLAGS = -O1 -g -fsanitize=thread

.PHONY: test-threads

test-threads:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) python3
	@+CFLAGS='$(THREAD_FLAGS)' $(PARALLEL_MAKE) all BUILD=$(BUILD)/threads
	@CFLAGS='$(THREAD_FLAGS)' TSAN_OPTIONS=halt_on_error=1 SPANIEL=$(BUILD)/threads/spaniel \
		tests/run --jobs $(JOBS) test_threads test_batches test_output_files test_terminal
