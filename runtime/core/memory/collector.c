/* Marks what a program can reach from its frames, its loops, the symbols and the annotations. */
#include "runtime/core/values/map_layout.h"
#include "runtime/core/values/span.h"
#include "runtime/core/vm.h"

/* True the first time. */
static bool collector_mark(const void *target) {
    sp_object *object = (sp_object *)target;
    if (!object || object->kind == SP_OBJECT_CONSTANT || (object->flags & SP_MARKED))
        return false;
    object->flags |= SP_MARKED;
    return true;
}

/* Blocks wait in `work`, so that no chain of objects is too long for the C stack. */
static void collector_defer(sp_vm *vm, const sp_block *block) {
    if (collector_mark(block))
        sp_buffer_add(&vm->work, &block, sizeof(const sp_block *));
}

static void collector_visit(sp_vm *vm, sp_value value) {
    while (SP_TAG(value) >= SP_TAG_FLOAT && collector_mark(SP_AS_OBJECT(value))) {
        const void *object = SP_AS_OBJECT(value);
        const sp_span *span = object;
        switch (SP_TAG(value)) {
        case SP_TAG_FLOAT: value = SP_STRING(((const sp_float *)object)->spelling); break;
        case SP_TAG_STRING: collector_mark(SP_AS_STRING(value)->owner); return;
        case SP_TAG_SEQUENCE: collector_defer(vm, SP_AS_SEQUENCE(value)->owner); return;
        case SP_TAG_MAP:
            collector_mark(sp_map_bucket_block(SP_AS_MAP(value)));
            collector_defer(vm, SP_AS_MAP(value)->entries);
            return;
        default:
            if (span->key == SP_KEY_TABLE) {
                collector_defer(vm, SP_AS_OBJECT(span->field));
                return;
            }
            value = span->field;
        }
    }
}

static void collector_visit_all(sp_vm *vm, const sp_value *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        collector_visit(vm, values[i]);
}

static void collector_drain(sp_vm *vm) {
    while (vm->work.size > 0) {
        const sp_block *block;
        vm->work.size -= sizeof(const sp_block *);
        memcpy(&block, vm->work.bytes + vm->work.size, sizeof(const sp_block *));
        if (block->object.kind == SP_OBJECT_VALUES) {
            collector_visit_all(vm, sp_block_items(block), block->used);
            continue;
        }
        const sp_field_entry *entries = sp_block_items(block);
        for (uint32_t i = 0; i < block->used; i++)
            collector_visit(vm, entries[i].value);
    }
}

static void collector_visit_index(sp_vm *vm, const sp_object *node) {
    if (!collector_mark(node))
        return;
    if (node->kind == SP_OBJECT_LEAF) {
        const sp_leaf *leaf = (const sp_leaf *)node;
        for (uint32_t i = 0; i < leaf->count; i++)
            collector_visit(vm, SP_SPAN(leaf->spans[i]));
        collector_drain(vm);
        return;
    }
    const sp_branch *branch = (const sp_branch *)node;
    for (uint32_t i = 0; i < branch->count; i++)
        collector_visit_index(vm, branch->children[i].node);
}

static void collector_visit_store(sp_vm *vm, const sp_store *store) {
    sp_symbol type = store->newest;
    for (uint32_t i = 0; i < store->type_count; i++, type = store->by_type[type].previous) {
        collector_visit_index(vm, store->by_type[type].by_begin.root);
        collector_visit_index(vm, store->by_type[type].by_end.root);
    }
    collector_visit_index(vm, store->every_type.by_begin.root);
    if (store->queries)
        for (const sp_query *query = store->queries; query; query = query->outer)
            collector_visit(vm, query->copy);
}

void sp_collect(sp_vm *vm) {
    sp_buffer_clear(&vm->work);
    collector_visit_store(vm, &vm->store);
    collector_visit(vm, SP_SPAN(vm->document));
    for (sp_symbol symbol = vm->symbols.permanent; symbol < vm->symbols.count; symbol++)
        collector_visit(vm, SP_STRING(sp_symbol_name(vm, symbol)));
    for (const sp_frame *frame = vm->registers.frame; frame; frame = frame->caller)
        collector_visit_all(vm, (const sp_value *)(frame + 1), (size_t)frame->count);
    collector_drain(vm);
    if (vm->work.failed)
        sp_fail_memory(vm);
    sp_heap_sweep(vm);
    vm->bookmark.bytes = NULL;
    vm->document->object.flags &= (uint8_t)~SP_MARKED; /* The sweep does not pass it. */
}
