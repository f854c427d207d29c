/* What the C peers share: a mapped file of checked UTF-8, and the sums that show what they found.
 * They work in byte offsets, and turn those into code points only when their answer is checked. */
#ifndef SPANIEL_BENCH_PEER_H
#define SPANIEL_BENCH_PEER_H

#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

typedef struct text {
    const unsigned char *bytes;
    size_t size;
} text;

typedef struct tally {
    uint32_t count, begins, ends, characters;
} tally;

static inline void require(bool held, const char *otherwise) {
    if (!held) {
        (void)fprintf(stderr, "%s\n", otherwise);
        exit(EXIT_FAILURE);
    }
}

static inline bool continues(unsigned char byte) {
    return (byte & 0xC0) == 0x80;
}

/* The size of the character outside ASCII at `at`, or 0 if it is malformed. */
static inline size_t character_size(const unsigned char *at, size_t room) {
    size_t size = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    unsigned least = at[0] == 0xE0 ? 0xA0 : at[0] == 0xF0 ? 0x90 : 0x80;
    unsigned most = at[0] == 0xED ? 0x9F : at[0] == 0xF4 ? 0x8F : 0xBF;
    if (at[0] < 0xC2 || at[0] > 0xF4 || size > room || at[1] < least || at[1] > most)
        return 0;
    return continues(at[size - 1]) && (size < 4 || continues(at[2])) ? size : 0;
}

/* PCRE2's JIT needs valid input, and this is several times as fast as PCRE2's own check. */
static inline void require_utf8(text file) {
    for (size_t at = 0; at < file.size;) {
        uint64_t words[4];
        if (file.size - at >= sizeof words) {
            memcpy(words, file.bytes + at, sizeof words);
            if (!((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U)) {
                at += sizeof words;
                continue;
            }
        }
        while (at < file.size && file.bytes[at] < 0x80)
            at++;
        while (at < file.size && file.bytes[at] >= 0x80) {
            size_t size = character_size(file.bytes + at, file.size - at);
            require(size > 0, "the input is not UTF-8");
            at += size;
        }
    }
}

/* The file must end with a newline, which serves scanners as a sentinel. */
static inline text map_file(const char *path) {
    struct stat status = {0};
    int file = open(path, O_RDONLY);
    require(file >= 0 && fstat(file, &status) == 0, "cannot open the input");
    size_t size = (size_t)status.st_size;
    const unsigned char *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
    require(bytes != MAP_FAILED && bytes[size - 1] == '\n', "cannot map the input as lines");
    require_utf8((text){bytes, size});
    return (text){bytes, size};
}

enum { MOST_PATTERNS = 256 };

typedef struct pattern_list {
    const char *items[MOST_PATTERNS];
    unsigned count;
} pattern_list;

/* The lines of a file. They last until the process ends. */
static inline pattern_list read_patterns(const char *path) {
    static char lines[1 << 20];
    text file = map_file(path);
    require(file.size < sizeof lines, "the patterns are too long");
    memcpy(lines, file.bytes, file.size);
    pattern_list list = {0};
    for (char *line = strtok(lines, "\n"); line; line = strtok(NULL, "\n")) {
        require(list.count < MOST_PATTERNS, "there are too many patterns");
        list.items[list.count++] = line;
    }
    return list;
}

/* For each byte offset, its offset in code points. The caller frees it. */
static inline uint32_t *code_point_offsets(text document) {
    uint32_t *offsets = calloc(document.size + 1, sizeof *offsets);
    require(offsets != NULL, "out of memory");
    for (size_t at = 0; at < document.size; at++)
        offsets[at + 1] = offsets[at] + !continues(document.bytes[at]);
    return offsets;
}

static inline void print_tally(const char *name, tally sums) {
    printf("%s %u %u %u %u\n", name, sums.count, sums.begins, sums.ends, sums.characters);
}

#endif
