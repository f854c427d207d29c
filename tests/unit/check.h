/* What a unit test needs: checks that count, random numbers that repeat, and a closing line.
 *
 *     int main(int count, char **arguments) {
 *         for (long round = check_rounds(count, arguments, 500); round > 0; round--)
 *             CHECK(check_random(10) < 10);
 *         return check_finish();
 *     }
 */
#ifndef SPANIEL_TESTS_CHECK_H
#define SPANIEL_TESTS_CHECK_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each gives whether it held, so that a test can stop or say more. */
#define CHECK(condition) check_that(condition, __FILE__, __LINE__, "%s", #condition)
#define CHECK_THAT(condition, ...) check_that(condition, __FILE__, __LINE__, __VA_ARGS__)
#define CHECK_INTEGER(actual, expected) \
    check_integer((long long)(actual), (long long)(expected), __FILE__, __LINE__, #actual)
#define CHECK_STRING(actual, expected) check_string(actual, expected, __FILE__, __LINE__, #actual)

/* A failing property would otherwise fill the screen. */
enum { CHECK_MAX_REPORTS = 20 };

static struct {
    long passed, failed;
    uint64_t random;
} check_state;

__attribute__((format(printf, 4, 5))) static inline bool
check_that(bool held, const char *file, int line, const char *format, ...) {
    if (held) {
        check_state.passed++;
    } else if (check_state.failed++ < CHECK_MAX_REPORTS) {
        va_list arguments;
        va_start(arguments, format);
        printf("%s:%d: failed: ", file, line);
        vprintf(format, arguments);
        putchar('\n');
        va_end(arguments);
    }
    return held;
}

static inline bool check_integer(long long actual, long long expected, const char *file, int line,
                                 const char *what) {
    return check_that(actual == expected, file, line, "%s is %lld, not %lld", what, actual,
                      expected);
}

static inline bool check_string(const char *actual, const char *expected, const char *file,
                                int line, const char *what) {
    return check_that(actual && strcmp(actual, expected) == 0, file, line,
                      "%s is \"%s\", not \"%s\"", what, actual ? actual : "(null)", expected);
}

static inline void check_seed(uint64_t seed) {
    check_state.random = seed;
}

/* 64 random bits, by SplitMix64. */
static inline uint64_t check_random_bits(void) {
    uint64_t bits = check_state.random += 0x9E3779B97F4A7C15u;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9u;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBu;
    return bits ^ (bits >> 31);
}

/* From 0 up to, and without, `bound`. */
static inline uint32_t check_random(uint32_t bound) {
    return (uint32_t)(check_random_bits() % bound);
}

/* How often to try a property, from the command line `TEST [ROUNDS [SEED]]`. */
static inline long check_rounds(int count, char **arguments, long usual) {
    if (count > 2)
        check_seed(strtoull(arguments[2], NULL, 10));
    return count > 1 ? strtol(arguments[1], NULL, 10) : usual;
}

/* Gives the exit code. A test that checked nothing has failed. */
static inline int check_finish(void) {
    printf("%ld passed, %ld failed\n", check_state.passed, check_state.failed);
    return check_state.failed || !check_state.passed ? EXIT_FAILURE : EXIT_SUCCESS;
}

#endif
