/* Interning names. The program's own come first and stay; a document's are forgotten with it. */
#include "runtime/core/symbol.h"

#include "runtime/core/memory.h"
#include "runtime/core/vm.h"

/* A hidden name starts with a byte that UTF-8 never holds. */
#define SYMBOL_HIDDEN "\xFF"
#define SYMBOL_NAME(symbol, text) \
    [symbol] = SP_CONSTANT(sizeof(text) - 1, sizeof(text) - 1, symbol, text)

static const sp_string symbol_fixed_names[SP_FIRST_PROGRAM_SYMBOL] = {
    SYMBOL_NAME(SP_NO_SYMBOL, ""),
    SYMBOL_NAME(SP_SYMBOL_BEGIN, "begin"),
    SYMBOL_NAME(SP_SYMBOL_END, "end"),
    SYMBOL_NAME(SP_SYMBOL_TYPE, "type"),
    SYMBOL_NAME(SP_SYMBOL_GROUP, "_group"),
    SYMBOL_NAME(SP_SYMBOL_DOCUMENT, "Document"),
    SYMBOL_NAME(SP_SYMBOL_POSTED_BY, "postedBy"),
    SYMBOL_NAME(SP_SYMBOL_MATCH, SYMBOL_HIDDEN "match"),
};

const sp_string *sp_fixed_symbol_name(sp_symbol symbol) {
    return &symbol_fixed_names[symbol];
}

static uint64_t symbol_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

uint64_t sp_hash(const char *bytes, size_t size) {
    uint64_t hash = size;
    uint64_t word;
    for (; size >= sizeof word; bytes += sizeof word, size -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = symbol_mix(hash, word);
    }
    for (word = 0; size > 0; size--)
        word = word << 8 | (unsigned char)*bytes++;
    return symbol_mix(symbol_mix(hash, word), 0);
}

/* The first bucket on the way from `hash` that holds `symbol`. */
static sp_symbol *symbol_bucket(const sp_symbols *symbols, uint32_t hash, sp_symbol symbol) {
    uint32_t mask = 2 * symbols->capacity - 1;
    while (symbols->buckets[hash & mask] != symbol)
        hash++;
    return &symbols->buckets[hash & mask];
}

static bool symbol_grow(sp_symbols *symbols) {
    uint32_t capacity = symbols->capacity > 0 ? 2 * symbols->capacity : 64;
    sp_symbol_entry *entries = sp_reallocate(symbols->entries, capacity * sizeof *entries);
    if (!entries)
        return false;
    symbols->entries = entries;
    sp_symbol *buckets = sp_allocate(2 * (size_t)capacity, sizeof *buckets);
    if (!buckets)
        return false;
    sp_free(symbols->buckets);
    symbols->buckets = buckets;
    symbols->capacity = capacity;
    for (sp_symbol symbol = 1; symbol < symbols->count; symbol++)
        *symbol_bucket(symbols, entries[symbol].hash, SP_NO_SYMBOL) = symbol;
    return true;
}

static bool symbol_add(sp_symbols *symbols, const sp_string *name) {
    if (symbols->count == symbols->capacity && !symbol_grow(symbols))
        return false;
    uint32_t hash = (uint32_t)sp_hash(name->bytes, name->size);
    symbols->entries[symbols->count] = (sp_symbol_entry){name, hash};
    *symbol_bucket(symbols, hash, SP_NO_SYMBOL) = symbols->count++;
    return true;
}

sp_symbol sp_symbol_find(const sp_vm *vm, const char *bytes, size_t size) {
    const sp_symbols *symbols = &vm->symbols;
    uint32_t hash = (uint32_t)sp_hash(bytes, size);
    for (uint32_t at = hash;; at++) {
        sp_symbol symbol = symbols->buckets[at & (2 * symbols->capacity - 1)];
        const sp_symbol_entry *entry = &symbols->entries[symbol];
        if (symbol == SP_NO_SYMBOL || (entry->hash == hash && entry->name->size == size &&
                                       (size == 0 || memcmp(entry->name->bytes, bytes, size) == 0)))
            return symbol;
    }
}

sp_symbol sp_intern(sp_vm *vm, const char *bytes, size_t size) {
    sp_symbol symbol = sp_symbol_find(vm, bytes, size);
    if (symbol != SP_NO_SYMBOL)
        return symbol;
    if (vm->symbols.count == SP_MAX_SYMBOLS)
        sp_fail(vm, "a document cannot have more than %u names of types and fields",
                SP_MAX_SYMBOLS);
    sp_string *name = (sp_string *)sp_string_new(vm, bytes, size);
    name->symbol = vm->symbols.count;
    if (!symbol_add(&vm->symbols, name))
        sp_fail_memory(vm);
    return name->symbol;
}

sp_symbol sp_intern_string(sp_vm *vm, const sp_string *name) {
    if (name->symbol != SP_NO_SYMBOL)
        return name->symbol;
    sp_symbol symbol = sp_intern(vm, name->bytes, name->size);
    if (name->object.kind != SP_OBJECT_CONSTANT)
        ((sp_string *)name)->symbol = symbol;
    return symbol;
}

sp_symbol sp_intern_hidden(sp_vm *vm, const char *name) {
    char spelling[64] = SYMBOL_HIDDEN;
    size_t size = strnlen(name, sizeof spelling - 1);
    memcpy(spelling + 1, name, size);
    return sp_intern(vm, spelling, size + 1);
}

const sp_string *sp_symbol_name(const sp_vm *vm, sp_symbol symbol) {
    return vm->symbols.entries[symbol].name;
}

bool sp_symbol_is_hidden(const sp_vm *vm, sp_symbol symbol) {
    const sp_string *name = sp_symbol_name(vm, symbol);
    return name->size > 0 && name->bytes[0] == SYMBOL_HIDDEN[0];
}

bool sp_symbols_open(sp_symbols *symbols, const sp_program *program) {
    symbols->permanent = SP_FIRST_PROGRAM_SYMBOL + program->symbol_count;
    for (sp_symbol symbol = 0; symbol < symbols->permanent; symbol++)
        if (!symbol_add(symbols, symbol < SP_FIRST_PROGRAM_SYMBOL
                                     ? &symbol_fixed_names[symbol]
                                     : program->symbols[symbol - SP_FIRST_PROGRAM_SYMBOL]))
            return false;
    return true;
}

/* Newest first, so that no probe sequence is ever left with a gap. */
void sp_symbols_reset(sp_symbols *symbols) {
    while (symbols->count > symbols->permanent) {
        sp_symbol symbol = --symbols->count;
        *symbol_bucket(symbols, symbols->entries[symbol].hash, symbol) = SP_NO_SYMBOL;
    }
}

void sp_symbols_close(sp_symbols *symbols) {
    sp_free(symbols->entries);
    sp_free(symbols->buckets);
}
