/* Integer types and compiler attributes, for compilers with and without a C library's headers. */
#ifndef SPANIEL_CORE_BASE_H
#define SPANIEL_CORE_BASE_H

#define SPANIEL_VERSION "1.0.0"

#ifndef SPANIEL_FREESTANDING
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#endif

/* Stands before the declaration of every runtime function that is not `static`. A file that holds
 * the whole runtime defines it as `static`, so that two annotators can share a process. */
#ifndef SP_API
#define SP_API extern
#endif

#if defined(__GNUC__) && !defined(__TINYC__)
#define SP_NORETURN __attribute__((noreturn, cold))
#define SP_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define SP_UNUSED __attribute__((unused))
#define SP_NOINLINE __attribute__((noinline))
#define SP_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define SP_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
/* For the few words that another thread reads or writes while a program runs. */
#define SP_SHARED_LOAD(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)
#define SP_SHARED_STORE(place, value) __atomic_store_n(&(place), (value), __ATOMIC_RELAXED)
#else
#ifdef __TINYC__
/* tcc ignores _Noreturn, and glibc's headers define the usual spelling away. */
#define SP_NORETURN __attribute((noreturn))
#else
#define SP_NORETURN _Noreturn
#endif
#define SP_PRINTF(format_at, first_at)
#define SP_UNUSED
#define SP_NOINLINE
#define SP_LIKELY(condition) (condition)
#define SP_UNLIKELY(condition) (condition)
#define SP_SHARED_LOAD(place) (place)
#define SP_SHARED_STORE(place, value) ((place) = (value))
#endif

/* Stands before the first member of an object that a value can point to. The alignment leaves the
 * low four bits of its address free for the value's tag. */
#if defined(__cplusplus)
#define SP_OBJECT_ALIGNED alignas(16)
#elif defined(__TINYC__)
#define SP_OBJECT_ALIGNED __attribute((aligned(16)))
#else
#define SP_OBJECT_ALIGNED _Alignas(16)
#endif

/* Follows `struct` or `enum`, and lets `spaniel emit` leave out what a program has no use for.
 *
 * It promises that a member is zero until code sets it by name, and that no value equals an
 * enumerator, or has it as a flag, until code stores it by name. So such a struct starts zeroed and
 * is never initialised by position, and neither kind of type is read from an image.
 *
 * A store to a member that nothing reads is left out too. So is an enumerator that nothing names,
 * which renumbers those after it: give them values if their numbers matter. */
#define SP_SPARSE

/* The value of a macro, as a string literal. */
#define SP_TEXT_OF(macro) SP_TEXT_OF_TOKENS(macro)
#define SP_TEXT_OF_TOKENS(tokens) #tokens

#define SP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Everything that one thread needs to run one program on one document at a time. */
typedef struct sp_vm sp_vm;

#endif
