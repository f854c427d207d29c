/* Hands out cells and large blocks, decides when to ask for a collection, and sweeps after one. */
#include "runtime/core/memory/heap.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/vm.h"

enum {
    HEAP_PAGE_BYTES = 32 << 10,
    HEAP_LARGEST_CELL = SP_CELL_SIZE << (SP_SIZE_CLASSES - 1),
    HEAP_FIRST_CHUNK_PAGES = 8,
    HEAP_LARGEST_CHUNK_PAGES = 1024, /* A heap that has grown this far is not kept for reuse. */
    HEAP_LEAST_GARBAGE = 512 << 10,  /* Less is not worth a collection. */
    HEAP_MOST_SLACK = 4 << 20,
    HEAP_ANNOTATION_BYTES = sizeof(sp_span) + sizeof(sp_span *)
};

typedef struct heap_page {
    struct heap_page *next;
    uint64_t size_class;
    SP_OBJECT_ALIGNED char cells[HEAP_PAGE_BYTES];
} heap_page;

typedef struct heap_chunk {
    struct heap_chunk *next;
    size_t page_count;
    heap_page pages[];
} heap_chunk;

/* Free cells in a row, described in the first of them. */
typedef struct heap_run {
    sp_object object;
    uint32_t size;
    struct heap_run *next;
} heap_run;

/* Stands before an object that has a block of the C heap to itself. */
typedef struct heap_large {
    SP_OBJECT_ALIGNED struct heap_large *next;
    struct heap_large **link;
    uint64_t size;
} heap_large;

_Static_assert(sizeof(sp_span) <= SP_CELL_SIZE && sizeof(sp_string) <= SP_CELL_SIZE,
               "values point to the smallest cells");

void sp_check_memory(sp_vm *vm, size_t more) {
    size_t limit = vm->settings.max_memory;
    if (limit > 0 && (more > limit || vm->heap.size + vm->printed.size > limit - more))
        sp_fail(vm, "the document needs more than the %zu bytes of memory that --max-memory allows",
                limit);
}

/* A collection takes time in proportion to the live objects, so it waits until there could be as
 * much garbage. Annotations are known to be live, so a program that only annotates never collects.
 * The slack makes collections rarer still. It is small while little is live, so that such a heap
 * stays in the processor's cache. */
static bool heap_is_due(const sp_vm *vm) {
    const sp_heap *heap = &vm->heap;
    size_t posted = (size_t)vm->store.count * HEAP_ANNOTATION_BYTES;
    size_t live = heap->survived - heap->survived_posted + posted;
    size_t limit = vm->settings.max_memory;
    size_t slack = HEAP_LEAST_GARBAGE + (live < HEAP_MOST_SLACK / 4 ? 4 * live : HEAP_MOST_SLACK);
    return heap->size > 2 * live + slack || vm->settings.collect_always ||
           (limit > 0 && heap->size > heap->survived / 2 + limit / 2);
}

static void heap_charge(sp_vm *vm, size_t size) {
    sp_check_memory(vm, size);
    vm->heap.size += size;
    if ((vm->program->uses & SP_USES_SAFE_POINTS) && heap_is_due(vm)) {
        vm->heap.wants_collection = true;
        SP_SHARED_STORE(vm->registers.guard, SP_INTERRUPTED);
    }
}

static void heap_add_chunk(sp_vm *vm) {
    sp_heap *heap = &vm->heap;
    size_t count = heap->chunks ? 2 * heap->chunks->page_count : HEAP_FIRST_CHUNK_PAGES;
    if (count > HEAP_LARGEST_CHUNK_PAGES)
        count = HEAP_LARGEST_CHUNK_PAGES;
    size_t size = sizeof(heap_chunk) + count * sizeof(heap_page);
    heap_chunk *chunk = sp_allocate_at_least(&size);
    if (!chunk)
        sp_fail_memory(vm);
    sp_prefer_large_pages(chunk, size);
    chunk->next = heap->chunks;
    chunk->page_count = (size - sizeof *chunk) / sizeof(heap_page);
    heap->chunks = chunk;
    heap->fresh = (char *)chunk->pages;
}

static heap_page *heap_take_page(sp_vm *vm) {
    sp_heap *heap = &vm->heap;
    heap_page *page = heap->spare_pages;
    if (page) {
        heap->spare_pages = page->next;
        return page;
    }
    if (!heap->chunks || heap->fresh == (char *)(heap->chunks->pages + heap->chunks->page_count))
        heap_add_chunk(vm);
    page = (void *)heap->fresh;
    heap->fresh += sizeof *page;
    return page;
}

static void heap_add_run(sp_size_class *cells, char *start, size_t size) {
    heap_run *run = (void *)start;
    *run = (heap_run){.size = (uint32_t)size, .next = cells->runs};
    cells->runs = run;
}

static void heap_refill(sp_vm *vm, unsigned size_class) {
    sp_size_class *cells = &vm->heap.classes[size_class];
    if (!cells->runs) {
        heap_page *page = heap_take_page(vm);
        page->next = vm->heap.pages;
        page->size_class = size_class;
        vm->heap.pages = page;
        heap_add_run(cells, page->cells, HEAP_PAGE_BYTES);
    }
    heap_run *run = cells->runs;
    size_t whole = run->size;
    size_t size = vm->settings.collect_always ? (size_t)SP_CELL_SIZE << size_class : whole;
    heap_charge(vm, size);
    cells->runs = run->next;
    cells->next = (char *)run;
    cells->limit = cells->next + size;
    if (size < whole)
        heap_add_run(cells, cells->limit, whole - size);
}

/* Makes a large object, or resizes one. */
static void *heap_resize_large(sp_vm *vm, heap_large *old, size_t size) {
    heap_charge(vm, old ? size - old->size : size);
    heap_large *large = sp_reallocate(old, sizeof *large + size);
    if (!large)
        sp_fail_memory(vm);
    sp_prefer_large_pages(large, sizeof *large + size);
    if (!old)
        *large = (heap_large){vm->heap.large, &vm->heap.large, 0};
    large->size = size;
    *large->link = large;
    if (large->next)
        large->next->link = &large->next;
    return large + 1;
}

static unsigned heap_size_class(size_t size) {
    unsigned size_class = 0;
    while ((size_t)SP_CELL_SIZE << size_class < size)
        size_class++;
    return size_class;
}

void *sp_heap_allocate(sp_vm *vm, sp_object_kind kind, size_t size) {
    sp_object *object;
    if (size > HEAP_LARGEST_CELL) {
        object = heap_resize_large(vm, NULL, size);
    } else {
        unsigned size_class = heap_size_class(size);
        sp_size_class *cells = &vm->heap.classes[size_class];
        if (cells->next == cells->limit)
            heap_refill(vm, size_class);
        object = (void *)cells->next;
        cells->next += (size_t)SP_CELL_SIZE << size_class;
    }
    *object = (sp_object){(uint8_t)kind, 0, 0};
    return object;
}

/* Rounded up to fill a cell. */
static size_t heap_block_size(sp_vm *vm, size_t count, size_t item_size) {
    if ((count | item_size) >> 15 != 0 && item_size > 0 && count > SIZE_MAX / 4 / item_size)
        sp_fail_memory(vm);
    size_t size = sizeof(sp_block) + count * item_size;
    return size > HEAP_LARGEST_CELL ? size : (size_t)SP_CELL_SIZE << heap_size_class(size);
}

sp_block *sp_block_new(sp_vm *vm, sp_object_kind kind, size_t count, size_t item_size) {
    size_t size = heap_block_size(vm, count, item_size);
    sp_block *block = sp_heap_allocate(vm, kind, size);
    block->used = 0;
    block->capacity = (size - sizeof *block) / item_size;
    return block;
}

sp_block *sp_block_grow(sp_vm *vm, sp_block *block, size_t item_size) {
    size_t capacity = 2 * (size_t)block->capacity;
    if (sizeof *block + block->capacity * item_size > HEAP_LARGEST_CELL) {
        size_t size = heap_block_size(vm, capacity, item_size);
        block = heap_resize_large(vm, (heap_large *)block - 1, size);
        block->capacity = capacity;
        return block;
    }
    sp_block *larger = sp_block_new(vm, block->object.kind, capacity, item_size);
    larger->used = block->used;
    memcpy(sp_block_items(larger), sp_block_items(block), block->used * item_size);
    return larger;
}

void *sp_scratch(sp_vm *vm, size_t count, size_t item_size) {
    size_t size = heap_block_size(vm, count, item_size);
    return sp_block_items(sp_heap_allocate(vm, SP_OBJECT_BYTES, size));
}

void *sp_scratch_zeroed(sp_vm *vm, size_t count, size_t item_size) {
    return memset(sp_scratch(vm, count, item_size), 0, count * item_size);
}

void *sp_scratch_grow(sp_vm *vm, void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    size_t wanted = count < 4 ? 8 : 2 * count;
    void *larger = sp_scratch(vm, wanted, item_size);
    if (*capacity > 0)
        memcpy(larger, items, *capacity * item_size);
    *capacity = wanted;
    return larger;
}

void sp_heap_reserve_bucket(sp_vm *vm, sp_hash_table *table) {
    if (!sp_hash_is_full(table))
        return;
    if (table->count == SP_HASH_MOST_ITEMS)
        sp_fail_memory(vm);
    size_t capacity = sp_hash_capacity_for(table->count + 1);
    sp_hash_move(table, sp_scratch_zeroed(vm, capacity, sizeof(sp_hash_bucket)), capacity);
}

static bool heap_survives(sp_object *object) {
    bool marked = object->flags & SP_MARKED;
    object->flags &= (uint8_t)~SP_MARKED;
    return marked;
}

/* Cells that were never handed out hold whatever an earlier document left, marks included. */
static void heap_unmark(char *start, const char *end, size_t cell_size) {
    for (; start != end; start += cell_size)
        ((sp_object *)start)->flags = 0;
}

/* Gives the bytes that stay in use. An empty page adds no run, since it goes back to be spare. */
static size_t heap_sweep_page(sp_vm *vm, heap_page *page) {
    sp_size_class *cells = &vm->heap.classes[page->size_class];
    size_t cell_size = (size_t)SP_CELL_SIZE << page->size_class;
    size_t kept = 0;
    for (size_t at = 0; at < HEAP_PAGE_BYTES; at += cell_size) {
        size_t start = at;
        while (at < HEAP_PAGE_BYTES && !heap_survives((sp_object *)(page->cells + at)))
            at += cell_size;
        if (vm->settings.collect_always)
            memset(page->cells + start, 0xDA, at - start); /* So that a lost root shows. */
        if (at > start && at - start < HEAP_PAGE_BYTES)
            heap_add_run(cells, page->cells + start, at - start);
        if (at < HEAP_PAGE_BYTES)
            kept += cell_size;
    }
    return kept;
}

static void heap_spare_page(sp_heap *heap, heap_page **link) {
    heap_page *page = *link;
    *link = page->next;
    page->next = heap->spare_pages;
    heap->spare_pages = page;
}

static void heap_free_large(heap_large *large) {
    *large->link = large->next;
    if (large->next)
        large->next->link = large->link;
    sp_free(large);
}

void sp_heap_sweep(sp_vm *vm) {
    sp_heap *heap = &vm->heap;
    for (unsigned i = 0; i < SP_SIZE_CLASSES; i++) {
        sp_size_class *cells = &heap->classes[i];
        heap_unmark(cells->next, cells->limit, (size_t)SP_CELL_SIZE << i);
        for (heap_run *run = cells->runs; run; run = run->next)
            heap_unmark((char *)run, (char *)run + run->size, (size_t)SP_CELL_SIZE << i);
        *cells = (sp_size_class){0};
    }
    heap->size = 0;
    for (heap_page **link = &heap->pages; *link;) {
        size_t kept = heap_sweep_page(vm, *link);
        heap->size += kept;
        if (kept > 0)
            link = &(*link)->next;
        else
            heap_spare_page(heap, link);
    }
    for (heap_large *large = heap->large, *next; large; large = next) {
        next = large->next;
        if (heap_survives((sp_object *)(large + 1)))
            heap->size += large->size;
        else
            heap_free_large(large);
    }
    heap->survived = heap->size;
    heap->survived_posted = (size_t)vm->store.count * HEAP_ANNOTATION_BYTES;
    heap->wants_collection = false;
}

static void heap_free_all_large(sp_heap *heap) {
    for (heap_large *large = heap->large, *next; large; large = next) {
        next = large->next;
        sp_free(large);
    }
}

void sp_heap_close(sp_heap *heap) {
    heap_free_all_large(heap);
    for (heap_chunk *chunk = heap->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        sp_free(chunk);
    }
    *heap = (sp_heap){0};
}

void sp_heap_reset(sp_heap *heap) {
    if (heap->chunks && heap->chunks->page_count >= HEAP_LARGEST_CHUNK_PAGES) {
        sp_heap_close(heap);
        return;
    }
    heap_free_all_large(heap);
    while (heap->pages)
        heap_spare_page(heap, &heap->pages);
    *heap =
        (sp_heap){.spare_pages = heap->spare_pages, .chunks = heap->chunks, .fresh = heap->fresh};
}
