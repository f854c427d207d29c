/* Works out the steps that read a text backwards, by following the NFA's edges the wrong way.
 *
 * A thread at a node says that the text which has been read leads from that node to the goal. When
 * a thread reaches the start node, a match can begin at the present place. Only the earliest such
 * place is wanted, so the order of the threads does not matter, and none ends another. */
#include "runtime/core/memory/memory.h"
#include "runtime/core/vm.h"
#include "runtime/match/regex/automaton/dfa.h"

/* The edges into each node are a linked list. Edge 2n+1 is the `next` of node n, edge 2n+2 is its
 * `other`, and 0 ends a list. The array holds each node's first edge, and then each edge's link. */
static void reverse_list_edges(sp_vm *vm, sp_dfa *dfa) {
    uint32_t count = dfa->image->node_count;
    uint32_t *firsts = sp_allocate(3 * (size_t)count + 1, sizeof *firsts);
    if (!firsts)
        sp_fail_memory(vm);
    uint32_t *links = firsts + count;
    for (uint32_t i = 0; i < count; i++) {
        const sp_node *node = &dfa->nodes[i];
        if (node->kind != SP_NODE_ACCEPT) {
            links[2 * i + 1] = firsts[node->next];
            firsts[node->next] = 2 * i + 1;
        }
        if (node->kind == SP_NODE_SPLIT) {
            links[2 * i + 2] = firsts[node->other];
            firsts[node->other] = 2 * i + 2;
        }
    }
    dfa->predecessors = firsts;
}

sp_step sp_dfa_step_backward(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead) {
    if (!dfa->predecessors)
        reverse_list_edges(vm, dfa);
    const uint32_t *links = dfa->predecessors + dfa->image->node_count;
    const sp_state *from = sp_dfa_state(dfa, state);
    const sp_thread *threads = sp_dfa_threads(dfa, from);
    sp_state_key key = {.kind = SP_DFA_REVERSE,
                        .context = sp_dfa_class_facts(dfa, ahead)->as_ahead};
    uint32_t depth = 0;
    dfa->stamp++;
    for (uint32_t i = 0; i < from->key.count; i++)
        sp_dfa_visit(dfa, threads[i].node, &depth);
    while (depth > 0) {
        uint32_t target = dfa->stack[--depth].node;
        for (uint32_t edge = dfa->predecessors[target]; edge != 0; edge = links[edge]) {
            uint32_t source = (edge - 1) / 2;
            const sp_node *node = &dfa->nodes[source];
            if (node->kind != SP_NODE_CHARACTER) {
                if (sp_dfa_passes(dfa, node, ahead, from->key.context))
                    sp_dfa_visit(dfa, source, &depth);
            } else if (sp_automaton_set_has(dfa->image, node->number, ahead)) {
                dfa->new_threads[key.count++] = (sp_thread){.node = (uint16_t)source};
            }
        }
    }
    unsigned flags = dfa->marks[dfa->image->start].visited == dfa->stamp ? SP_STEP_MATCH : 0;
    if (key.count == 0)
        return (sp_step){SP_DEAD_STATE, flags | SP_STEP_NEVER};
    return (sp_step){sp_dfa_intern(vm, dfa, key), flags};
}
