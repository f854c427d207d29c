# One rule for each way to ship a program. It expects an installed spaniel: see docs/shipping.md.

SPANIEL ?= spaniel
CROSS_CC ?= aarch64-linux-gnu-gcc

all: books-static checked list-shared list-linked

# Runs on any Linux machine with the same processor.
books-static: books.spl
	$(SPANIEL) build books.spl --static -o $@

books-arm64: books.spl
	$(SPANIEL) build books.spl --static --cc $(CROSS_CC) -o $@

# For someone who has a C compiler and PCRE2, but no spaniel.
books.c: books.spl
	$(SPANIEL) emit books.spl -o $@

# Calls C.
checked: checked.spl isbn.c
	$(SPANIEL) build checked.spl --link isbn.c -o $@

# Called from C, as a shared library and as source.
libbooks.so: books.spl
	$(SPANIEL) build books.spl --shared -o $@

list-shared: list.c libbooks.so
	$(CC) $(CFLAGS) list.c $$(pkg-config --cflags spaniel) -L. -lbooks '-Wl,-rpath,$$ORIGIN' -o $@

books-library.c: books.spl
	$(SPANIEL) emit books.spl --library --no-runtime -o $@

list-linked: list.c books-library.c
	$(CC) $(CFLAGS) $^ $$(pkg-config --cflags --libs spaniel) -o $@
